using Restore.App.Options;
using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Restoring.Maps;

/// <summary>The pixels to leave out: those that are not 0 in a file, or those that the input's own flags call bad.</summary>
internal sealed class MaskMap(AuxiliaryImage image, long? badFlags) : IDisposable
{
    private const string Role = "mask";

    public static MaskMap? Open(string? source, InputLayout input, ImageReader pixels, FileNotes notes)
    {
        if (MapRequest.FileOf(source) is { } path)
        {
            return new(CompanionChoice.OpenFile(path, Role, input, IsFlags, notes).Image, null);
        }

        if (CompanionChoice.OpenOwn(source, Role, input, IsFlags, notes) is not (var own, var flags))
        {
            return null;
        }

        try
        {
            long bad = BadFlags(own, flags, pixels, out string description);
            notes.Findings.Add(new(Role, description));
            notes.Assumed.AddRange(source is null ? [$"--mask {MapRequest.Own}"] : []);
            return new(flags, bad);
        }
        catch
        {
            flags.Dispose();
            throw;
        }
    }

    public Volume Read(int time, int channel, Region region) =>
        badFlags is { } bad ? image.ReadFlagged(time, channel, region, bad) : image.Read(time, channel, region);

    public void Dispose() => image.Dispose();

    private static bool IsFlags(FitsCompanion companion) => companion.Kind == CompanionKind.Flags;

    private static long BadFlags(FitsCompanion own, AuxiliaryImage image, ImageReader pixels, out string description)
    {
        var flags = new QualityFlags();
        foreach (Region band in PixelSurvey.Bands(pixels.Description.Shape))
        {
            flags.Add(pixels.Read(0, 0, band), image.StoredFlags(0, 0, band));
        }

        long bad = own.BadFlags ?? ~flags.Harmless();
        long kept = flags.Present() & ~bad;
        string harmless = kept == 0 ? "" : $"; those with only the flags {string.Join(", ", QualityFlags.Each(kept))} are used";
        description = $"the pixels flagged in {own.Name}, about {100 * flags.Share(bad):0.##}%, are left out and filled in{harmless}";
        return bad;
    }
}
