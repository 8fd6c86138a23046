using Restore.App.Options;
using Restore.App.Psfs;
using Restore.App.Restoring.Maps;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tuning;
using Restore.Formats;

namespace Restore.App.Restoring;

/// <summary>An open input, with its PSFs, background and start: everything that the engine needs from files.</summary>
internal sealed class Dataset : IDisposable
{
    private readonly RestorationRequest request;
    private readonly ImageReader reader;
    private readonly AuxiliaryImage? background, start;
    private readonly MapImages? maps;
    private readonly List<string> warnings = [];
    private readonly List<string> assumed = [];
    private readonly Volume[]? preloaded;

    /// <param name="path">The input.</param>
    /// <param name="request">Its PSFs, background and start.</param>
    /// <param name="known">The PSFs of the file before it.</param>
    /// <param name="preloadBytes">A file whose pixels take no more than this is read at once.</param>
    public Dataset(string path, RestorationRequest request, PsfCache? known = null, long preloadBytes = 0)
    {
        Path = path;
        this.request = request;
        reader = ImageFiles.Open(path, request.Reading);
        try
        {
            var notes = new FileNotes(Findings, assumed, warnings);
            if (Series is { } series)
            {
                notes.Findings.Add(new("series", $"image {series} of {reader.SeriesCount}"));
                notes.Assumed.AddRange(request.Reading.Series is null ? [$"--series {series}"] : []);
            }

            ComplexInput.Inspect(path, reader.Description, request.Options, Findings);
            Layout = InputLayout.Of(path, reader.Description, request, notes);
            ResolvedPsfs asked = known?.For(request.Psfs, reader.Description) ?? PsfResolver.Resolve(request.Psfs, reader.Description);
            Psfs = new(request.Psfs, asked, Layout, found: []);
            Psfs.NoteOversampling(notes);
            background = AuxiliaryImage.OpenIfNamed(request.BackgroundFile, "background", Layout);
            start = AuxiliaryImage.OpenIfNamed(request.StartFile, "start", Layout);
            maps = new(request, Layout, reader, notes);
            Curve = TransferCurve.For(Path, Description, request, asked.MayBlur);
            if (asked.Sought.Count == 0 && Volumes * Description.Shape.Count * sizeof(float) <= preloadBytes)
            {
                int channels = Description.Channels;
                Region all = Region.All(Description.Shape);
                preloaded = [.. Enumerable.Range(0, Volumes).Select(index => FromFile(index / channels, index % channels, all))];
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Path { get; }

    /// <summary>Which of its file's images it is, from 1. Null if the file has no other.</summary>
    public int? Series => reader.SeriesCount > 1 ? request.Reading.Series ?? 1 : null;

    public InputLayout Layout { get; }

    /// <inheritdoc cref="InputLayout.Description"/>
    public ImageDescription Description => Layout.Description;

    /// <summary>With the voxel size that the user gave. A spacing of slices that only the file knows is kept.</summary>
    public ImageDescription OutputDescription => request.Psfs.Voxel is { } voxel
        ? Layout.Stored with { Voxel = voxel.Z > 0 ? voxel : voxel with { Z = Description.Voxel?.Z ?? 0 } }
        : Layout.Stored;

    /// <summary>How many images are read for each piece.</summary>
    public int Inputs => 1 + (background is null ? 0 : 1) + (start is null ? 0 : 1) + maps!.Count;

    /// <summary>What is read has passed it, and what is written must pass it backwards.</summary>
    public TransferCurve Curve { get; private set; }

    public InputPsfs Psfs { get; private set; }

    public bool ReadsAnyRegionQuickly => preloaded is not null || reader.ReadsAnyRegionQuickly;

    public int Volumes => Description.Times * Description.Channels;

    public IEnumerable<string> Warnings => reader.Warnings.Concat(Psfs.OnGrid.Warnings).Concat(warnings);

    /// <summary>What the file itself tells, and that the user did not state.</summary>
    public List<Finding> Findings { get; } = [];

    /// <summary>The options that would state it, each with its value.</summary>
    public IEnumerable<string> Assumed => assumed.Concat(Psfs.OnGrid.Completed.Select(source => $"--psf {source}")).Concat(Curve.Assumed);

    /// <summary>The pixels of all volumes with the margins that their PSFs add: a measure of the work.</summary>
    public long Work => Description.Times * Psfs.OnGrid.PerChannel.Sum(Padded);

    /// <summary>The same for the largest volume alone.</summary>
    public long LargestGrid => Psfs.OnGrid.PerChannel.Max(Padded);

    /// <summary>The channels that get one setting. The colours of a photograph do, or edges would be smoothed differently in each.</summary>
    public IEnumerable<int[]> ChannelGroups => HasColours && Psfs.AreAllOne
        ? [[.. Enumerable.Range(0, Description.Channels)]]
        : Enumerable.Range(0, Description.Channels).Select(int[] (channel) => [channel]);

    /// <summary>Whether these are the colour planes of FITS, which have settings of their own unless they turn out to go together.</summary>
    public bool HasColourPlanes => Description.Metadata.Fits is { AssumesColours: true }
        && !HasColours && Psfs.AreAllOne && request.Options.Colours is null && Defaults.AreAllOpen(request.Options);

    public bool HasColours =>
        Description.IsRgb || Layout.Mosaic is not null || (Description.Channels == 3 && request.Options.Colours == Colours.Together);

    /// <summary>Whether its channels are red, green and blue.</summary>
    public bool IsColourPicture => Description is { Channels: 3 } and ({ IsRgb: true } or { Metadata.Fits.AssumesColours: true });

    /// <summary>Those of the file, and what is known of one channel's PSF.</summary>
    public IEnumerable<Finding> FindingsFor(int channel) => [.. Findings, .. Curve.Findings, .. Psfs.FindingsFor(channel)];

    /// <summary>Takes what searches found for the PSFs that were sought. That also settles whether the pixels are decoded.</summary>
    public void Adopt(IReadOnlyList<PsfRecord> found)
    {
        Psfs = Psfs.With(found);
        Curve = TransferCurve.For(Path, Description, request, Psfs.InFile.MayBlur, found.Any(record => record.ActsOnStored));
    }

    /// <summary>Gives the values as they are stored, until the next <see cref="Adopt"/>.</summary>
    public void StopDecoding() => Curve = new();

    public RestoreOptions OptionsFor(int channel) => Curve.InLight(ComplexInput.Applied(reader.Description, request.Options) with
    {
        Psf = Psfs.OnGrid.PerChannel[channel],
        VaryingPsf = Psfs.OnGrid.Varying.GetValueOrDefault(channel),
        Voxel = Layout.Fitted(request.Psfs.Voxel ?? Description.Voxel),
        Resolution = Layout.Fitted(request.Options.Resolution),
        IsSiteOfMosaic = Layout.Mosaic is not null,
        VarianceUnit = maps!.VarianceUnit,
        Saturation = request.Options.Saturation ?? Description.Saturation,
    });

    /// <summary>All time points of some channels, so that a series does not flicker.</summary>
    public Scene SceneOf(int[] channels) => new(
        Description.Shape,
        Description.Times * channels.Length,
        (frame, region) => Read(frame / channels.Length, channels[frame % channels.Length], region))
    {
        Colours = channels.Length,
        QuickPieces = Layout.Mosaic is null ? reader.Split(Region.All(Description.Shape)) : null,
    };

    public InputImages Read(int time, int channel, Region region)
    {
        var inputs = new InputImages(Pixels(time, channel, region), background?.Read(time, channel, region), StartAt(time, channel, region));
        return maps!.AddTo(inputs, time, channel, region) with { Origin = Shape.From(region.Start) };
    }

    /// <summary>The file's name, with the time point and the channel where there are several.</summary>
    public string Label(int? time, int? channel) => System.IO.Path.GetFileName(Path)
        + (Series is { } series ? $", series {series}" : "")
        + (Description.Times > 1 && time is not null ? $", time {time + 1}" : "")
        + (Description.Channels > 1 && channel is { } index ? $", channel {Description.ChannelName(index) ?? $"{index + 1}"}" : "");

    public void Dispose()
    {
        reader.Dispose();
        background?.Dispose();
        start?.Dispose();
        maps?.Dispose();
    }

    private Volume? StartAt(int time, int channel, Region region) => start is null ? null : Curve.ToLight(start.Read(time, channel, region));

    private long Padded(Volume psf) => Shape.From(axis => Description.Shape[axis] + psf.Shape[axis] - 1).Count;

    private Volume FromFile(int time, int channel, Region region)
    {
        Volume volume = Layout.Read(channel, region, (stored, part) => reader.Read(time, stored, part));
        if (request.NoData is { } mark)
        {
            volume.Pixels.AsSpan().Replace((float)mark, float.NaN);
        }

        return Curve.ToLight(volume);
    }

    private Volume Pixels(int time, int channel, Region region)
    {
        if (preloaded?[time * Description.Channels + channel] is not { } whole)
        {
            return FromFile(time, channel, region);
        }

        return region.Size == whole.Shape ? whole : whole.Crop(region);
    }
}
