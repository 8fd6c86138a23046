using Restore.App.Psfs;
using Restore.App.Restoring.Maps;
using Restore.Engine.Imaging;
using Restore.Formats.Fits;

namespace Restore.App.Restoring;

/// <summary>The PSFs of one input: those that were asked for, with whatever searches have found.</summary>
internal sealed class InputPsfs
{
    private readonly PsfRequest request;
    private readonly ResolvedPsfs asked;
    private readonly InputLayout layout;
    private readonly Dictionary<int, string> names = [];

    public InputPsfs(PsfRequest request, ResolvedPsfs asked, InputLayout layout, IReadOnlyList<PsfRecord> found)
    {
        this.request = request;
        this.asked = asked;
        this.layout = layout;
        Found = found;
        InFile = found.Count == 0 ? asked : PsfResolver.With(asked, found, request, layout.Stored);
        OnGrid = layout.Fitted(InFile);
    }

    /// <summary>In the file's own pixels.</summary>
    public ResolvedPsfs InFile { get; }

    /// <summary>On the grid that is restored.</summary>
    public ResolvedPsfs OnGrid { get; }

    /// <summary>What the searches gave. Empty if none was asked for, or none has run.</summary>
    public IReadOnlyList<PsfRecord> Found { get; }

    /// <summary>The source of each channel whose PSF the options leave to a search.</summary>
    public IReadOnlyDictionary<int, string> Sought => asked.Sought;

    public bool AreAllOne => OnGrid.PerChannel.All(psf => psf == OnGrid.PerChannel[0]);

    public InputPsfs With(IReadOnlyList<PsfRecord> found) => new(request, asked, layout, found);

    /// <summary>Measured once, however long the series.</summary>
    public string NameOf(int channel) =>
        names.TryGetValue(channel, out string? name) ? name : names[channel] = PsfName.Of(InFile, request.Sources, channel);

    public Finding[] FindingsFor(int channel) => OnGrid.Findings.TryGetValue(channel, out string? text) ? [new("psf", text)] : [];

    public void NoteOversampling(FileNotes notes)
    {
        PlaneScale[] scales = [.. asked.Oversampling.OfType<PlaneScale>().Distinct()];
        notes.Findings.AddRange(scales.Select(scale => new Finding("psf", $"by its header it is oversampled by {scale}, and was resampled")));
        notes.Assumed.AddRange(scales is [var only] && !asked.Oversampling.Contains(null) ? [$"--psf-oversampling {only}"] : []);
    }
}
