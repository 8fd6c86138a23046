using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Zeiss;

/// <summary>Zeiss's CZI: sub-blocks in any order, each of which says where it belongs.</summary>
internal sealed class CziReader : ImageReader
{
    private static readonly string[] ColourNames = ["red", "green", "blue"];

    private readonly CziLayout layout;
    private readonly CziPixels pixels;
    private readonly CziBlockReader blocks;
    private readonly PlaneAxes axes;

    public CziReader(InputFile file, ReadOptions options) : base(file)
    {
        var segments = new CziSegments(file);
        List<CziBlock> directory = segments.ReadDirectory();
        List<CziTile[]> series = CziSeries.Of(directory, file.Length);
        CziTile[] tiles = series[ChooseSeries(series.Count, options)];
        pixels = CziPixels.Of(tiles[0].Block.PixelType);
        blocks = new CziBlockReader(file, segments, pixels);
        CheckBlocks([.. tiles.Where(tile => tile.Plane == 0).Select(tile => tile.Block)]);
        layout = new CziLayout(tiles);
        axes = new PlaneAxes(WithMetadata(Describe(), segments, directory), options.Axes);
        CziBlock first = tiles[0].Block;
        Tile = first.Compression != CziCodec.None && layout.MosaicTiles > 1 ? new Shape(first.Height, first.Width) : null;
        WarnOfGaps(segments);
    }

    public override ImageDescription Description => axes.Description;

    public override string Format => layout.MosaicTiles > 1 ? $"Zeiss CZI (a mosaic of {layout.MosaicTiles} tiles)" : "Zeiss CZI";

    protected override Shape? Tile { get; }

    public override void Dispose()
    {
        blocks.Dispose();
        base.Dispose();
    }

    protected override void Fill(int time, int channel, Region region, Span<byte> destination)
    {
        destination.Clear();
        int length = destination.Length / region.Size.Depth;
        for (int z = 0; z < region.Size.Depth; z++)
        {
            PlaneIndex plane = axes.Stored(time, channel, region.Z + z);
            foreach (PlacedTile tile in layout.TilesOf(plane with { Channel = plane.Channel / pixels.Colours }))
            {
                Paint(tile, pixels.SampleOf(plane.Channel), region, destination.Slice(z * length, length));
            }
        }

        SampleBytes.Reorder(destination, pixels.SampleSize, bigEndian: false);
    }

    private void Paint(PlacedTile tile, int sample, Region region, Span<byte> slice)
    {
        Region area = tile.Area;
        int top = Math.Max(area.Y, region.Y), left = Math.Max(area.X, region.X);
        int height = Math.Min(area.End(1), region.End(1)) - top, width = Math.Min(area.End(2), region.End(2)) - left;
        if (height > 0 && width > 0)
        {
            var part = new Region(0, top - area.Y, left - area.X, new Shape(height, width));
            int start = (top - region.Y) * region.Size.Width + left - region.X;
            blocks.Read(tile.Tile, sample, part, slice[(start * pixels.SampleSize)..], region.Size.Width);
        }
    }

    // One block of each form, and the last in the file, show what is refused or truncated without a visit to every block.
    private void CheckBlocks(CziBlock[] all)
    {
        static string FormOf(CziBlock block) => block.Compression + string.Concat(block.Extents.Select(extent => $"{extent.Axis}{extent.Size}/{extent.Stored}"));
        foreach (CziBlock block in all.DistinctBy(FormOf).Append(all.MaxBy(block => block.Position)!))
        {
            blocks.Check(block);
        }
    }

    private ImageDescription Describe()
    {
        var encoding = new SampleEncoding(pixels.IsComplex ? ComplexSamples.IntensityType : pixels.Type);
        return new ImageDescription(layout.Shape)
        {
            Times = layout.Times,
            Channels = layout.Channels.Length * pixels.Colours,
            Encoding = encoding,
            Saturation = encoding.Top,
            Complex = pixels.IsComplex ? new ComplexSamples(pixels.Type) : null,
            IsRgb = pixels.Colours > 1 && layout.Channels.Length == 1,
        };
    }

    private ImageDescription WithMetadata(ImageDescription image, CziSegments segments, List<CziBlock> directory)
    {
        try
        {
            var metadata = new CziMetadata(segments.ReadXml());

            // A subset may keep its channels' numbers, while its XML lists only those that are left.
            int shift = directory.Max(block => block['C'].Start) < metadata.ChannelCount ? 0 : directory.Min(block => block['C'].Start);
            int[] channels = [.. layout.Channels.SelectMany(channel => Enumerable.Repeat(channel - shift, pixels.Colours))];
            string[] names = [.. channels.Select((channel, i) => WithColour(metadata.NameOf(channel), i))];
            double? TimeStep() => metadata.TimeStep ?? TimeStamps.Step(TimeStamps.Read(segments.ReadAttachment("TimeStamps"u8)));
            return image with
            {
                Calibration = metadata.CalibrationOf(layout.StepY, layout.StepX),
                ChannelNames = image.IsRgb || names.All(name => name == "") ? [] : names,
                Metadata = new ImageMetadata { Optics = metadata.OpticsOf(channels), TimeStep = image.Times > 1 ? TimeStep() : null },
            };
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            Warn($"its voxel size, channel names and optics are left out, because {error.Message}.");
            return image;
        }
    }

    private string WithColour(string name, int channel) => pixels.Colours == 1 ? name : $"{name} {ColourNames[channel % pixels.Colours]}".Trim();

    private void WarnOfGaps(CziSegments segments)
    {
        if (segments.IsUnfinished)
        {
            Warn("it was not closed after its last change, so planes may be missing.");
        }

        if (layout.MissingPlanes > 0)
        {
            Warn($"{layout.MissingPlanes} of its planes were not acquired, and are read as 0.");
        }
    }
}
