using Restore.Formats.Photographs;
using Restore.Formats.Samples;
using Restore.Formats.Storage;
using Restore.Formats.Tiff.Stacks;

namespace Restore.Formats.Tiff;

internal sealed class TiffReader : ImageReader
{
    private readonly TiffPages pages;
    private readonly TiffStack stack;
    private readonly TiffAxes axes;
    private readonly TiffColours colours;
    private readonly TiffBlockReader blocks;
    private byte[] indices = [];

    public TiffReader(InputFile file, ReadOptions options) : base(file)
    {
        pages = new TiffPages(file);
        stack = ReadStack(options.Axes);
        TiffPage first = pages[stack.Pages[0]];
        TiffPixels pixels = first.Pixels;
        colours = new TiffColours(first, usePalette: stack.Names.IndexOf('C') is var c && (c < 0 || stack.Lengths[c] == 1));
        bool axesFitOnlyPlainPages = options.Axes is { } names
            && !TiffAxes.Fit(names, stack, colours)
            && TiffAxes.Fit(names, TiffStack.Plain(pages), colours);
        if (axesFitOnlyPlainPages && stack.Pages.Count == stack.Planes)
        {
            stack = stack with { Names = "?", Lengths = [stack.Planes] };
        }

        axes = TiffAxes.Resolve(stack, colours, pixels, options.Axes);
        foreach (int index in stack.Pages)
        {
            // Opening a page checks it against the file, so a truncated stack is refused before any work.
            if (pages[index].Pixels != pixels)
            {
                throw TiffStack.Mismatch("the pages in its description differ in size or type");
            }
        }

        double? mark = TiffMetadata.NoData(first.Directory, pixels.Type);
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
                TimeStep = stack.TimeStep,
                Optics = stack.Optics is { } optics && optics.Channels.Count != axes.Length('C') ? optics with { Channels = [] } : stack.Optics,
                Exif = new ExifReader(Warn).OfTiff(first.Directory),
                Alpha = hasAlpha ? () => ImageFiles.Open(file.Path, options) : null,
                IsPremultiplied = colours.IsPremultiplied,
            },
        };
        byte[] blank = SampleBytes.Of(mark ?? 0, pixels.Type);
        blocks = new TiffBlockReader(file, pixels.IsComplex ? [.. blank, .. blank] : blank);
        Tile = first.IsTiled ? new Shape(first.BlockHeight, first.BlockWidth) : null;
        WarnOfLostMeaning(first, mark is not null);
    }

    public override ImageDescription Description { get; }

    public override string Format => stack.Format + (pages.First.IsBig ? " (BigTIFF)" : "");

    protected override Shape? Tile { get; }

    public override void Dispose()
    {
        blocks.Dispose();
        base.Dispose();
    }

    protected override void Fill(int time, int channel, Region region, Span<byte> destination)
    {
        int length = destination.Length / region.Size.Depth;
        for (int z = 0; z < region.Size.Depth; z++)
        {
            (long plane, int sample) = axes.Locate(time, channel, region.Z + z);
            bool follows = stack.Pages.Count == 1;
            TiffPage page = pages[stack.Pages[follows ? 0 : (int)plane]];
            long shift = follows ? plane * page.Bytes : 0;
            Span<byte> slice = destination.Slice(z * length, length);
            if (colours.HasPalette)
            {
                Span<byte> stored = SampleBytes.Scratch(ref indices, length * page.Pixels.Type.Size());
                blocks.Read(page, shift, 0, region, stored);

                // Each page has a palette of its own.
                new TiffColours(page, usePalette: true).LookUp(stored, sample, slice);
            }
            else
            {
                blocks.Read(page, shift, sample, region, slice);
                colours.Adjust(slice, sample);
            }
        }
    }

    private TiffStack ReadStack(string? namedAxes)
    {
        // A page that we cannot decode is refused here, and not mistaken for a faulty description below.
        _ = pages[pages.Main[0]];
        try
        {
            return TiffStack.Read(File, pages, Warn);
        }
        catch (NotSupportedException) when (namedAxes is not null)
        {
            Warn("its description does not fit its pages, which are read as they come.");
            return TiffStack.Plain(pages);
        }
    }

    private void WarnOfLostMeaning(TiffPage page, bool hasMark)
    {
        if (pages.HasMask || (hasMark && colours.HasPalette))
        {
            Warn("its transparency mask or no-data palette entry is not applied: every pixel counts as data.");
        }

        if ((page.Pixels.Photometric is < TiffPhotometric.MinIsWhite or > TiffPhotometric.Palette && !colours.IsRgb)
            || page.Pixels is { Photometric: TiffPhotometric.MinIsWhite, Kind: 'f' })
        {
            Warn($"its colour space (photometric interpretation {(int)page.Pixels.Photometric}) is not converted: samples are read as stored, as plain channels.");
        }
    }
}
