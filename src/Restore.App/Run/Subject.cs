namespace Restore.App;

/// <summary>An open input, with its PSFs and companions: everything that the engine needs from files.</summary>
internal sealed class Subject : IDisposable
{
    private readonly RestorationRequest request;
    private readonly ImageReader reader;
    private readonly Companion? background, start;
    private readonly ResolvedPsfs psfs;

    public Subject(string path, RestorationRequest request)
    {
        (Path, this.request, reader) = (path, request, ImageFiles.Open(path, request.Reading));
        try
        {
            psfs = PsfResolver.Resolve(request.Psfs, Description);
            background = Companion.Open(request.BackgroundFile, "background", Description, request.Reading);
            start = Companion.Open(request.StartFile, "start", Description, request.Reading);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Path { get; }

    public ImageDescription Description => reader.Description;

    public IEnumerable<string> Warnings => reader.Warnings.Concat(psfs.Warnings);

    /// <summary>The pixels of all volumes with the margins that their PSFs add: a measure of the work.</summary>
    public long Work => Description.Times * psfs.PerChannel.Sum(psf => Shape.From(axis => Description.Shape[axis] + psf.Shape[axis] - 1).Count);

    /// <summary>The channels that get one setting. The colours of a photograph do, or edges would be smoothed differently in each.</summary>
    public IEnumerable<int[]> ChannelGroups => Description.IsRgb && psfs.PerChannel.All(psf => psf == psfs.PerChannel[0])
        ? [[0, 1, 2]]
        : Enumerable.Range(0, Description.Channels).Select(int[] (channel) => [channel]);

    public RestoreOptions OptionsFor(int channel) => request.Options with
    {
        Psf = psfs.PerChannel[channel],
        Voxel = request.Psfs.Voxel ?? Description.Voxel,
        Saturation = request.Options.Saturation ?? Description.Saturation,
    };

    /// <summary>All time points of some channels, so that a series does not flicker.</summary>
    public Scene SceneOf(int[] channels) =>
        new(Description.Shape, Description.Times * channels.Length, (frame, region) => Read(frame / channels.Length, channels[frame % channels.Length], region));

    public Exposure Read(int time, int channel, Region region) =>
        new(reader.Read(time, channel, region), background?.Read(time, channel, region), start?.Read(time, channel, region));

    /// <summary>The file's name, with the time point and the channel where there are several.</summary>
    public string Label(int? time, int? channel) => System.IO.Path.GetFileName(Path)
        + (Description.Times > 1 && time is not null ? $", time {time + 1}" : "")
        + (Description.Channels > 1 && channel is { } index ? $", channel {Description.ChannelName(index) ?? $"{index + 1}"}" : "");

    public void Dispose()
    {
        reader.Dispose();
        background?.Dispose();
        start?.Dispose();
    }
}
