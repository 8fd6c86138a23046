using System.Xml.Linq;
using Restore.Formats.Fits;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Xisf;

/// <summary>PixInsight's XISF 1.0, in one file. Values are read as stored, whatever their bounds.</summary>
internal sealed class XisfReader : ImageReader
{
    private readonly XisfBlock block;
    private readonly RawArray array;

    public XisfReader(InputFile file, ReadOptions options) : base(file)
    {
        XElement[] images = [.. XisfHeader.Read(file).Children("Image")];
        XElement image = images.Length > 0
            ? images[ChooseSeries(images.Length, options)]
            : throw new NotSupportedException("it holds no image. Check that it is the right file");
        StoredAxes axes = AxesOf(image, options);
        string format = image.Text("sampleFormat") ?? "";
        ComplexSamples? complex = format switch { "Complex32" => new(SampleType.Float32), "Complex64" => new(SampleType.Float64), _ => null };
        SampleType type = complex is null ? TypeOf(format) : ComplexSamples.IntensityType;
        int size = complex?.Size ?? type.Size();
        block = new XisfBlock(file, image, axes.Count * size);
        array = new RawArray(block.Start, axes, size, block.IsBigEndian);

        int colours = ColoursOf(image);
        bool hasAlpha = options.Axes is null && axes.Length('C') == colours + 1;
        ImageDescription described = axes.Describe(new SampleEncoding(type));
        described = described with { Channels = described.Channels - (hasAlpha ? 1 : 0), Complex = complex };
        Description = described with
        {
            IsRgb = colours == 3 && described.Channels == 3,
            Metadata = new()
            {
                Fits = FitsMetadata.Of(XisfKeywords.Cards(image), described.Axes),
                Alpha = hasAlpha ? () => ImageFiles.Open(file.Path, options) : null,
            },
        };
        if (hasAlpha && colours == 1)
        {
            Warn("its second channel is alpha, and is not restored. If it holds light, add --axes CYX.");
        }
    }

    public override ImageDescription Description { get; }

    public override string Format => block.Codec is { } codec ? $"XISF ({codec})" : "XISF";

    public override void Dispose()
    {
        block.Dispose();
        base.Dispose();
    }

    protected override void Fill(int time, int channel, Region region, Span<byte> destination) =>
        array.Read(block.Source, time, channel, region, destination);

    /// <summary>The geometry lists the axes from the fastest, and then the channels.</summary>
    private static StoredAxes AxesOf(XElement image, ReadOptions options)
    {
        long[] geometry = [.. (image.Text("geometry") ?? "").Split(':').Select(XisfHeader.Count)];
        (long[] lengths, string names) = geometry switch
        {
            [var width, _] => ([1, width], "YX"),
            [var width, var height, _] => ([height, width], "YX"),
            [var width, var height, var depth, _] => (new[] { depth, height, width }, "ZYX"),
            _ => throw new NotSupportedException($"its image has {geometry.Length - 1} axes, and one to three are read. Split it"),
        };
        return image.Text("pixelStorage")?.ToLowerInvariant() switch
        {
            null or "planar" => StoredAxes.Resolve([geometry[^1], .. lengths], "C" + names, options.Axes),
            "normal" => StoredAxes.Resolve([.. lengths, geometry[^1]], names + "C", options.Axes),
            _ => throw new InvalidDataException("its pixel storage is neither planar nor normal"),
        };
    }

    private static int ColoursOf(XElement image) => image.Text("colorSpace")?.ToLowerInvariant() switch
    {
        null or "gray" => 1,
        "rgb" => 3,
        _ => throw new NotSupportedException($"its colour space is {image.Text("colorSpace")}. Save it as RGB or grey"),
    };

    private static SampleType TypeOf(string format) => format switch
    {
        "UInt8" => SampleType.UInt8,
        "UInt16" => SampleType.UInt16,
        "UInt32" => SampleType.UInt32,
        "UInt64" => SampleType.UInt64,
        "Float32" => SampleType.Float32,
        "Float64" => SampleType.Float64,
        _ => throw new NotSupportedException($"its samples are of the format '{format}'. Save it as UInt16 or Float32"),
    };
}
