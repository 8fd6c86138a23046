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
        bool hasAlpha = description.Metadata.Alpha is not null && !description.HasPagePerChannel;
        int channels = description.Channels + (hasAlpha ? 1 : 0);
        bool isForGis = description.Metadata.IsGeoreferenced && !ome;
        samples = (description.IsRgb || hasAlpha || isForGis) && !description.HasPagePerChannel ? channels : 1;
        planar = samples > 4;
        StoredAxes axes = StoredAxes.Of(description with { Channels = channels }, Interleaved ? "TZYXC" : "TZCYX");
        array = new RawArray(TiffDirectoryWriter.HeaderBytes, axes, encoding.Type.Size(), bigEndian: false);
        if (samples > 1 && encoding.Type.Size() > sizeof(ushort) && !ome && (description.IsRgb || !isForGis))
        {
            Warn($"ImageJ cannot open a TIFF with several {encoding.Type.Name()} samples in a pixel. For ImageJ, add --planes.");
        }
    }

    /// <summary>The size past which BigTIFF is needed. Tests lower it.</summary>
    public long ClassicLimit { get; init; } = uint.MaxValue;

    protected override bool StoresAlpha => Description.Metadata.Alpha is not null && samples > 1;

    private bool IsRgb => Description.IsRgb && samples > 1;

    // GDAL masks by an alpha of 8 or 16 bits only, but by no-data in any type.
    private bool MasksWithNaN => Description.Metadata.IsGeoreferenced && !Encoding.Type.IsInteger()
        && !(KeepsValues && Encoding.Type == Description.SampleType);

    private bool Interleaved => samples > 1 && !planar;

    private int PageChannels => samples > 1 ? 1 : Description.Channels;

    private int Pages => Description.Times * Description.Shape.Depth * PageChannels;

    protected override void Store(int time, int channel, Region region, Span<byte> stored)
    {
        // Alpha comes after all the channels.
        if (channel == Description.Channels && MasksWithNaN)
        {
            BlankTransparent(time, region, stored);
        }

        array.Write(File, time, channel, region, stored);
    }

    protected override void Finish()
    {
        if (!WriteDirectories(big: false))
        {
            WriteDirectories(big: true);
        }
    }

    private void BlankTransparent(int time, Region region, ReadOnlySpan<byte> alpha)
    {
        int size = Encoding.Type.Size();
        (_, int height, int width) = region.Size;
        byte[] blanks = new byte[width * size];
        SampleBytes.Copy(SampleBytes.Of(double.NaN, Encoding.Type), 0, blanks, 1, width, size);
        double[] line = new double[width];
        for (int row = 0; row < region.Size.Rows; row++)
        {
            SampleDecoder.Decode(new SampleEncoding(Encoding.Type), alpha.Slice(row * blanks.Length, blanks.Length), line.AsSpan());
            for (int x = Array.IndexOf(line, 0), end; x >= 0; x = Array.IndexOf(line, 0, end))
            {
                end = Array.FindIndex(line, x, opacity => opacity != 0) is >= 0 and var next ? next : width;
                var run = new Region(region.Z + row / height, region.Y + row % height, region.X + x, new Shape(1, end - x));
                for (int channel = 0; channel < Description.Channels; channel++)
                {
                    array.Write(File, time, channel, run, blanks.AsSpan(0, (end - x) * size));
                }
            }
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
            TiffField.Of(TiffTag.Photometric, TiffType.Short, (long)(IsRgb ? TiffPhotometric.Rgb : TiffPhotometric.MinIsBlack)),
            TiffField.Of(TiffTag.SamplesPerPixel, TiffType.Short, samples),
            TiffField.Of(TiffTag.PlanarConfiguration, TiffType.Short, planar ? 2 : 1),
            TiffField.Of(TiffTag.RowsPerStrip, TiffType.Long, rows),
            TiffField.Of(TiffTag.StripOffsets, offsetType, offsets),
            TiffField.Of(TiffTag.StripByteCounts, offsetType, lengths),
            .. TiffMetadata.ResolutionFields(Description.Calibration, forImageJ: !ome),
        ];
        long[] extras = new long[samples - (IsRgb ? 3 : 1)];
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
        IReadOnlyList<byte[]> tints = samples == 1 && metadata.Tints.Count == Description.Channels ? metadata.Tints : [];
        if (ome)
        {
            fields.Add(TiffField.Of(TiffTag.Description, OmeXml.Describe(Description, Encoding.Type, samples, Interleaved, Provenance)));
        }
        else if (Pages > 1 || named || tints.Count > 0 || Description.Calibration is { IsForPrint: false })
        {
            fields.Add(TiffField.Of(TiffTag.Description, ImageJStack.Describe(Description, PageChannels)));
            fields.AddRange(ImageJItems.Fields(Description, named, tints.Count > 1 ? tints : []));
            fields.AddRange(tints is [var only] ? [ImageJTints.ColourMap(only)] : []);
        }

        if (metadata.IccProfile is { } profile && IsRgb == Description.IsRgb)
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
