using System.Xml.Linq;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Leica;

/// <summary>Reads one image, or one tile of an image, from a project of Leica's LAS X or LAS AF.</summary>
internal sealed class LifReader : ImageReader
{
    private const int MostChannels = 1 << 16;

    private readonly long start;
    private readonly long timeStride;
    private readonly LifChannel[] channels;
    private readonly StridedVolume volumes;

    public LifReader(InputFile file, ReadOptions options) : base(file)
    {
        var container = new LifContainer(file);
        (LifImage image, int series) = Choose(LifImage.All(container.Header, Warn), options);
        SampleType type = TypeOf(image);
        CheckLayout(image, type.Size());
        start = container.Find(image.Block, image.Bytes) + image.Offset(series);
        if (image.Shortfall is { } shortfall)
        {
            Warn(shortfall);
        }

        var hardware = new LifHardware(image);
        channels = LifChannel.All(image, hardware);
        LifAxis time = image.Axis(LifAxisKind.Time), z = image.Axis(LifAxisKind.Z), y = image.Axis(LifAxisKind.Y), x = image.Axis(LifAxisKind.X);
        long Samples(LifAxis axis) => axis.Stride > 0 ? axis.Stride / type.Size() : image.Bytes;
        volumes = new StridedVolume([Samples(z), Samples(y), Samples(x)], type.Size(), bigEndian: false);
        timeStride = time.Stride;
        bool isRgb = channels.Length == 3 && LifChannel.AreColours(image);
        StoredAxes axes = StoredAxes.Resolve([time.Count, channels.Length, z.Count, y.Count, x.Count], "TCZYX", null);
        Description = axes.Describe(new SampleEncoding(type)) with
        {
            Saturation = type.TopOfBits((int)image.Channels.Max(Bits)),
            Calibration = Calibration.Of(z.Micrometres, FileOptics.Known(y.Micrometres), x.Micrometres, Calibration.Micrometre),
            IsRgb = isRgb,
            ChannelNames = isRgb || channels.All(channel => channel.Name == "") ? [] : [.. channels.Select(channel => channel.Name)],
            Metadata = new()
            {
                TimeStep = time.Seconds,
                Optics = new()
                {
                    NumericalAperture = hardware.NumericalAperture,
                    ImmersionIndex = hardware.ImmersionIndex,
                    Channels = [.. channels.Select(channel => channel.Optics)],
                },
            },
        };
        KeepOwnAxes(options);
    }

    public override ImageDescription Description { get; }

    public override string Format => "LIF";

    protected override void Fill(int time, int channel, Region region, Span<byte> destination) =>
        volumes.Read(File, start + time * timeStride + channels[channel].Offset, region, destination);

    private static long Bits(XElement channel) => LifAxis.Whole(channel, "Resolution");

    private static SampleType TypeOf(LifImage image)
    {
        static SampleType? Of(XElement channel)
        {
            int size = Bits(channel) switch { <= 8 => 1, <= 16 => 2, <= 32 => 4, <= 64 => 8, _ => 0 };
            return channel.Number("DataType") switch
            {
                0 when size > 0 => SampleTypes.Find('u', size),
                1 when size > 1 => SampleTypes.Find('f', size),
                _ => null,
            };
        }

        return image.Channels.Select(Of).Distinct().ToArray() switch
        {
            [] => throw new InvalidDataException($"its image {image.Name} has no channels"),
            [{ } type] when image.Channels.All(channel => channel.Number("BitInc") is null or 0) => type,
            _ => throw new NotSupportedException($"the channels of {image.Name} have packed, mixed or unknown pixel types. Export it as OME-TIFF"),
        };
    }

    private static void CheckLayout(LifImage image, int sampleSize)
    {
        long last = LifAxis.Whole(image.Channels[^1], "BytesInc") + image.Axes.Sum(axis => axis.Reach);
        double samples = image.Axes.Aggregate((double)image.Channels.Length, (count, axis) => count * axis.Count);
        bool areStridesWhole = image.Axes.All(axis => axis.Stride > 0 && axis.Stride % sampleSize == 0);
        if (!areStridesWhole || last < 0 || last > image.Bytes - sampleSize || samples * sampleSize > image.Bytes)
        {
            throw new InvalidDataException($"the axes of {image.Name} do not fit its {image.Bytes} bytes");
        }

        if (image.Axes.Where(axis => !axis.IsSeries).CountBy(axis => axis.Kind).Any(kind => kind.Value > 1))
        {
            throw new NotSupportedException($"its image {image.Name} has the same axis twice. Export it as OME-TIFF");
        }

        if ((double)image.Channels.Length * image.Axis(LifAxisKind.Emission).Count * image.Axis(LifAxisKind.Excitation).Count > MostChannels)
        {
            throw new NotSupportedException($"its image {image.Name} has more channels than the limit of {MostChannels}. Split it");
        }
    }

    private (LifImage Image, int Series) Choose(List<LifImage> images, ReadOptions options)
    {
        int series = ChooseSeries(images.Sum(image => image.SeriesCount), options), index = 0;
        while (series >= images[index].SeriesCount)
        {
            series -= images[index++].SeriesCount;
        }

        return (images[index], series);
    }
}
