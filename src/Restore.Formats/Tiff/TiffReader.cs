using Restore.Formats.Photographs;
using Restore.Formats.Samples;
using Restore.Formats.Storage;
using Restore.Formats.Tiff.Stacks;

namespace Restore.Formats.Tiff;

internal sealed class TiffReader : ImageReader
{
    private readonly TiffFiles files;
    private readonly TiffStack stack;
    private readonly TiffAxes axes;
    private readonly TiffColours colours;
    private byte[] indices = [];

    private TiffReader(InputFile file, TiffFiles files, ReadOptions options) : base(file)
    {
        this.files = files;
        stack = new TiffSeries(file, files, options, ChooseSeries, Warn).Read();
        TiffPixels pixels = PageOf(0).Pixels;
        for (int plane = 0; plane < stack.Pages.Count; plane++)
        {
            // Opening a page checks it against the file, so a truncated stack is refused before any work.
            if (PageOf(plane).Pixels != pixels)
            {
                throw TiffStack.Mismatch("the pages in its description differ in size or type");
            }
        }

        TiffPage first = PageOf(0);
        double? mark = TiffMetadata.NoData(first.Directory, pixels.Type);
        byte[] blank = SampleBytes.Of(mark ?? 0, pixels.Type);
        files.Blank = pixels.IsComplex ? [.. blank, .. blank] : blank;
        bool usePalette = !stack.IsMeasured && new StoredAxes(stack.Names, stack.Lengths).Length('C') == 1;
        colours = new TiffColours(first, usePalette, !stack.InvertsOnlyTheDisplay, !stack.MayMislabelAlpha || ShowsOpacity(first));
        bool axesFitOnlyPlainPages = options.Axes is { } names
            && !TiffAxes.Fit(names, stack, colours)
            && TiffAxes.Fit(names, stack with { Lengths = [stack.Pages.Count] }, colours);
        if (axesFitOnlyPlainPages && stack.Pages.Count == stack.Planes)
        {
            stack = stack with { Names = "?", Lengths = [stack.Planes] };
        }

        axes = TiffAxes.Resolve(stack, colours, pixels, options.Axes);
        var encoding = new SampleEncoding(colours.Type) { NoData = mark is { } stored && !colours.HasPalette ? colours.Shown(stored) : null };
        encoding = pixels.IsComplex ? new(ComplexSamples.IntensityType) : encoding;
        bool hasAlpha = colours.HasAlpha && axes.SampleAxis == 'C';
        StoredAxes resolved = StoredAxes.Resolve([axes.Length('T'), axes.Length('C'), axes.Length('Z'), pixels.Height, pixels.Width], "TCZYX", null);
        Description = resolved.Describe(encoding) with
        {
            Complex = pixels.Complex is { } complex ? complex with { NoData = mark } : null,
            Saturation = colours.Top,
            IsRgb = colours.IsRgb && axes.SampleAxis == 'C' && axes.Length('C') == 3,
            Calibration = stack.Calibration ?? TiffMetadata.Resolution(first.Directory),
            ChannelNames = stack.ChannelNames.Count == axes.Length('C') ? stack.ChannelNames : [],
            Metadata = TiffMetadata.Read(first.Directory) with
            {
                Tints = stack.Tints,
                TimeStep = stack.TimeStep,
                Optics = stack.Optics is { } optics && optics.Channels.Count != axes.Length('C') ? optics with { Channels = [] } : stack.Optics,
                Exif = new ExifReader(Warn).OfTiff(first.Directory),
                Alpha = hasAlpha ? () => ImageFiles.Open(file.Path, options) : null,
                IsPremultiplied = colours.IsPremultiplied,
            },
        };
        Format = stack.Format + (first.Directory.IsBig ? " (BigTIFF)" : "");
        Tile = first.IsTiled ? new Shape(first.BlockHeight, first.BlockWidth) : null;
        WarnOfLostMeaning(first, mark is not null);
    }

    public override ImageDescription Description { get; }

    public override string Format { get; }

    protected override Shape? Tile { get; }

    /// <summary>Opens a TIFF, or the companion file of an OME set.</summary>
    public static TiffReader Open(InputFile file, ReadOptions options)
    {
        var files = new TiffFiles(file);
        try
        {
            return new TiffReader(file, files, options);
        }
        catch
        {
            files.Dispose();
            throw;
        }
    }

    public override void Dispose()
    {
        files.Dispose();
        base.Dispose();
    }

    protected override void Fill(int time, int channel, Region region, Span<byte> destination)
    {
        int length = destination.Length / region.Size.Depth;
        for (int z = 0; z < region.Size.Depth; z++)
        {
            (long plane, int sample) = axes.Locate(time, channel, region.Z + z);
            bool follows = stack.Pages.Count == 1;
            int entry = follows ? 0 : (int)plane;
            TiffPage page = PageOf(entry);
            long shift = follows ? plane * page.Bytes : 0;
            Span<byte> slice = destination.Slice(z * length, length);
            if (colours.HasPalette)
            {
                Span<byte> stored = SampleBytes.Scratch(ref indices, length * page.Pixels.Type.Size());
                files.Read(FileOf(entry), page, shift, 0, region, stored);

                // Each page has a palette of its own.
                new TiffColours(page, usePalette: true).LookUp(stored, sample, slice);
            }
            else
            {
                files.Read(FileOf(entry), page, shift, sample, region, slice);
                colours.Adjust(slice, sample);
            }
        }
    }

    private string FileOf(int plane) => stack.Files.Count > 0 ? stack.Files[plane] : File.Path;

    private TiffPage PageOf(int plane) => files.Page(FileOf(plane), stack.Pages[plane]);

    // tifffile takes any axis of length 4 for RGBA. A picture has its colours last, and is opaque in good part; a channel is not.
    private bool ShowsOpacity(TiffPage page)
    {
        const int Rows = 16, MostColumns = 1 << 14, AlphaSample = 3;
        const double LeastOpaqueShare = 0.1;
        if (page.IsPlanar || page.Pixels.IsComplex)
        {
            return false;
        }

        int columns = Math.Min(page.Pixels.Width, MostColumns);
        int size = page.Pixels.Size;
        byte[] row = new byte[columns * size];
        double[] values = new double[columns];
        double top = new SampleEncoding(page.Pixels.Type).Top ?? 1;
        int opaque = 0;
        for (int i = 0; i < Rows; i++)
        {
            int y = (2 * i + 1) * page.Pixels.Height / (2 * Rows);
            files.Read(FileOf(0), page, 0, AlphaSample, new Region(0, y, (page.Pixels.Width - columns) / 2, new Shape(1, columns)), row);
            SampleDecoder.Decode(new SampleEncoding(page.Pixels.Type), row, values.AsSpan());
            opaque += values.Count(value => value == top || (value == byte.MaxValue && !page.Pixels.Type.IsInteger()));
        }

        return opaque >= LeastOpaqueShare * Rows * columns;
    }

    private void WarnOfLostMeaning(TiffPage page, bool hasMark)
    {
        if (files.PagesOf(FileOf(0)).HasMask || (hasMark && colours.HasPalette))
        {
            Warn("its transparency mask or no-data palette entry is not applied: every pixel counts as data.");
        }

        if ((page.Pixels.Photometric is < TiffPhotometric.MinIsWhite or > TiffPhotometric.Palette && !colours.IsRgb)
            || (page.Pixels is { Photometric: TiffPhotometric.MinIsWhite, Kind: 'f' } && !stack.InvertsOnlyTheDisplay))
        {
            Warn($"its colour space (photometric interpretation {(int)page.Pixels.Photometric}) is not converted: samples are read as stored, as plain channels.");
        }
    }
}
