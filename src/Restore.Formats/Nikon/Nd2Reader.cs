using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Nikon;

/// <summary>Reads one position of a file from Nikon's NIS-Elements.</summary>
internal sealed class Nd2Reader : ImageReader
{
    private const int MostComponents = 1 << 12;

    private readonly Nd2Frames frames;
    private readonly Nd2Sequence sequence;
    private readonly Nd2Channel[] channels;

    public Nd2Reader(InputFile file, ReadOptions options) : base(file)
    {
        var chunks = new Nd2Chunks(file);
        Nd2Value attributes = chunks.Metadata("ImageAttributes");
        Nd2Value picture = chunks.Metadata("ImageMetadataSeq", "|0");
        frames = new Nd2Frames(file, chunks, attributes);
        sequence = new Nd2Sequence(Nd2Loop.Nest(chunks.Metadata("ImageMetadata")), chunks.Frames, count => ChooseSeries(count, options), Warn);
        channels = frames.Components <= MostComponents
            ? Nd2Channel.All(picture, frames.Components)
            : throw new InvalidDataException($"it claims {frames.Components} channels");
        StoredAxes axes = StoredAxes.Resolve([sequence.Times, channels.Length, sequence.Depth, frames.Height, frames.Width], "TCZYX", null);
        bool isRgb = channels is [{ IsColour: true }, _, _];
        Description = axes.Describe(new SampleEncoding(frames.Type)) with
        {
            Saturation = frames.Type.TopOfBits(attributes["uiBpcSignificant"].Integer ?? 0),
            Calibration = CalibrationOf(picture),
            IsRgb = isRgb,
            ChannelNames = isRgb || channels.All(channel => channel.Name == "") ? [] : [.. channels.Select(channel => channel.Name)],
            Metadata = new()
            {
                Optics = Nd2Optics.Of(picture, channels),
                TimeStep = sequence.Times > 1 ? sequence.TimeStep(chunks.Read("CustomData|AcqTimesCache!") ?? []) : null,
            },
        };
        KeepOwnAxes(options);
    }

    public override ImageDescription Description { get; }

    public override string Format => "ND2";

    protected override void Fill(int time, int channel, Region region, Span<byte> destination)
    {
        int planeBytes = destination.Length / region.Size.Depth;
        for (int z = 0; z < region.Size.Depth; z++)
        {
            frames.Read(sequence.Frame(time, region.Z + z), channels[channel].Component, region, destination.Slice(z * planeBytes, planeBytes));
        }
    }

    private Calibration? CalibrationOf(Nd2Value picture)
    {
        const int FirstAxisNotLateral = 2;
        const double AspectTolerance = 0.01;
        if (picture["ePictureXAxis"].Number >= FirstAxisNotLateral || picture["ePictureYAxis"].Number >= FirstAxisNotLateral)
        {
            Warn("it is a line scan, whose rows follow each other in time or z. They are read as y, with no voxel size.");
            return null;
        }

        double? pixel = picture["bCalibrated"].Number == 0 ? null : FileOptics.Known(picture["dCalibration"].Number);
        if (pixel is not null && FileOptics.Known(picture["dAspect"].Number) is { } aspect && Math.Abs(aspect - 1) > AspectTolerance)
        {
            Warn($"its pixels have an aspect of {aspect:G4}, but are read as square. Give their size with --voxel.");
        }

        return Calibration.Of(sequence.SliceStep, pixel, pixel, Calibration.Micrometre);
    }
}
