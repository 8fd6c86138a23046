using Restore.Formats.Photographs;
using Restore.Formats.Samples;
using Restore.Formats.Storage;
using Restore.Formats.Tiff.Stacks;

namespace Restore.Formats.Tiff;

/// <summary>
/// Writes an ImageJ hyperstack or an OME-TIFF: all pixels as one uncompressed array, so that regions
/// can land in any order, and then the directories.
/// </summary>
internal sealed class TiffWriter : ImageWriter
{
    private const int StripBytes = 1 << 20;

    private readonly bool ome;
    private readonly bool planar;
    private readonly int samples;
    private readonly RawArray array;

    public TiffWriter(string path, ImageDescription description, SampleEncoding encoding, bool ome) : base(path, description, encoding)
    {
        this.ome = ome;

        // GIS programs take samples for bands, and pages for separate images.
        bool hasAlpha = description.Metadata.Alpha is not null;
        int channels = description.Channels + (hasAlpha ? 1 : 0);
        bool isForGis = description.Metadata.IsGeoreferenced && !ome;
        samples = description.IsRgb || hasAlpha || isForGis ? channels : 1;
        planar = samples > 4;
        StoredAxes axes = StoredAxes.Of(description with { Channels = channels }, Interleaved ? "TZYXC" : "TZCYX");
        array = new RawArray(TiffDirectoryWriter.HeaderBytes, axes, encoding.Type.Size(), bigEndian: false);
    }

    /// <summary>The size past which BigTIFF is needed. Tests lower it.</summary>
    public long ClassicLimit { get; init; } = uint.MaxValue;

    protected override bool StoresAlpha => Description.Metadata.Alpha is not null;

    private bool Interleaved => samples > 1 && !planar;

    private int PageChannels => samples > 1 ? 1 : Description.Channels;

    private int Pages => Description.Times * Description.Shape.Depth * PageChannels;

    protected override void Store(int time, int channel, Region region, Span<byte> stored) => array.Write(File, time, channel, region, stored);

    protected override void Finish()
    {
        if (!WriteDirectories(big: false))
        {
            WriteDirectories(big: true);
        }
    }

    // False as soon as classic offsets prove too small. BigTIFF then writes over all that was tried.
    private bool WriteDirectories(bool big)
    {
        var writer = new TiffDirectoryWriter(big);
        long pixelsEnd = array.End + array.End % 2;
        (byte[] exif, List<TiffField> exifPointers) = Description.Metadata.Exif?.Directories(writer, pixelsEnd) ?? ([], []);
        File.Write(pixelsEnd, exif);
        long start = pixelsEnd + exif.Length;
        long offset = start;
        for (int page = 0; page < Pages; page++)
        {
            List<TiffField> fields = PageFields(page, writer.OffsetType);
            fields.AddRange(page == 0 ? [.. FirstPageFields(), .. exifPointers] : []);
            byte[] directory = writer.Directory(fields, offset, last: page == Pages - 1);
            if (!big && offset + directory.Length > ClassicLimit)
            {
                return false;
            }

            File.Write(offset, directory);
            offset += directory.Length;
        }

        File.Write(0, writer.Header(start));
        return true;
    }

    private List<TiffField> PageFields(int page, TiffType offsetType)
    {
        (_, int height, int width) = Description.Shape;
        long rowBytes = (long)width * (Interleaved ? samples : 1) * Encoding.Type.Size();
        int rows = (int)Math.Clamp(StripBytes / rowBytes, 1, height);
        int down = (height + rows - 1) / rows;
        int layers = planar ? samples : 1;
        long[] offsets = new long[down * layers];
        long[] lengths = new long[down * layers];
        for (int strip = 0; strip < offsets.Length; strip++)
        {
            offsets[strip] = TiffDirectoryWriter.HeaderBytes + (((long)page * layers + strip / down) * height + strip % down * rows) * rowBytes;
            lengths[strip] = Math.Min(rows, height - strip % down * rows) * rowBytes;
        }

        List<TiffField> fields =
        [
            TiffField.Of(TiffTag.Width, TiffType.Long, width),
            TiffField.Of(TiffTag.Height, TiffType.Long, height),
            TiffField.Of(TiffTag.BitsPerSample, TiffType.Short, ForEachSample(8 * Encoding.Type.Size())),
            TiffField.Of(TiffTag.SampleFormat, TiffType.Short, ForEachSample(1 + "uif".IndexOf(Encoding.Type.Kind()))),
            TiffField.Of(TiffTag.Compression, TiffType.Short, 1),
            TiffField.Of(TiffTag.Photometric, TiffType.Short, (long)(Description.IsRgb ? TiffPhotometric.Rgb : TiffPhotometric.MinIsBlack)),
            TiffField.Of(TiffTag.SamplesPerPixel, TiffType.Short, samples),
            TiffField.Of(TiffTag.PlanarConfiguration, TiffType.Short, planar ? 2 : 1),
            TiffField.Of(TiffTag.RowsPerStrip, TiffType.Long, rows),
            TiffField.Of(TiffTag.StripOffsets, offsetType, offsets),
            TiffField.Of(TiffTag.StripByteCounts, offsetType, lengths),
            .. TiffMetadata.ResolutionFields(Description.Calibration, forImageJ: !ome),
        ];
        long[] extras = new long[samples - (Description.IsRgb ? 3 : 1)];
        if (extras.Length > 0)
        {
            const int Unspecified = 0;
            const int PremultipliedAlpha = 1;
            const int StraightAlpha = 2;
            int alphaKind = Description.Metadata.IsPremultiplied ? PremultipliedAlpha : StraightAlpha;
            extras[^1] = StoresAlpha ? alphaKind : Unspecified;
            fields.Add(TiffField.Of(TiffTag.ExtraSamples, TiffType.Short, extras));
        }

        return fields;
    }

    private List<TiffField> FirstPageFields()
    {
        ImageMetadata metadata = Description.Metadata;
        List<TiffField> fields = [TiffField.Of(TiffTag.Software, Provenance), .. metadata.TiffFields];
        bool named = PageChannels == Description.Channels && Description.ChannelNames.Any(name => name != "");
        if (ome)
        {
            fields.Add(TiffField.Of(TiffTag.Description, OmeXml.Describe(Description, Encoding.Type, samples, Interleaved, Provenance)));
        }
        else if (Pages > 1 || named || Description.Calibration is { IsForPrint: false })
        {
            fields.Add(TiffField.Of(TiffTag.Description, ImageJStack.Describe(Description, PageChannels)));
            fields.AddRange(named ? ImageJLabels.Fields(Description) : []);
        }

        if (metadata.IccProfile is { } profile)
        {
            fields.Add(new TiffField(TiffTag.IccProfile, TiffType.Undefined, profile));
        }

        bool marksWithNaN = !Encoding.Type.IsInteger() && (Description.Encoding.NoData is not null || metadata.IsGeoreferenced);
        if ((Encoding.NoData ?? (marksWithNaN ? double.NaN : null)) is { } mark)
        {
            string spelt = mark switch
            {
                double.NaN => "nan",
                _ when Encoding.Type.IsInteger() => Encoding.Type.Spell(mark),
                _ => $"{mark}",
            };
            fields.Add(TiffField.Of(TiffTag.GdalNoData, spelt));
        }

        return [.. fields.UnionBy(metadata.Exif?.Main.Where(ExifReader.SuitsTiff) ?? [], field => field.Tag)];
    }

    private long[] ForEachSample(long value)
    {
        long[] values = new long[samples];
        Array.Fill(values, value);
        return values;
    }
}
