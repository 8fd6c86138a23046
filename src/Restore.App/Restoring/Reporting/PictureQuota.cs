namespace Restore.App.Restoring.Reporting;

/// <summary>How many of a file's volumes a page shows, and the pixels that it has for each.</summary>
internal readonly record struct PictureShare(int Volumes, int PixelsEach);

/// <summary>Shares an HTML report evenly among the first files of a run.</summary>
internal sealed class PictureQuota
{
    // About 4 MB of a page.
    private const int PixelsInAll = 800_000;
    private const int UsualVolumes = 12, Colours = 3;

    private int filesShown, filesSeen;

    /// <summary>That of the next file. The first one decides how many files are shown.</summary>
    public PictureShare Next(int files, int volumes)
    {
        if (filesSeen++ == 0)
        {
            filesShown = Math.Clamp(UsualVolumes / volumes, 1, files);
        }

        if (filesSeen > filesShown)
        {
            return default;
        }

        // The colours of a picture are never parted.
        int pictures = (int)Math.Ceiling((double)UsualVolumes / filesShown / Colours);
        int shown = Math.Min(volumes, pictures * Colours);
        return new(shown, PixelsInAll / filesShown / shown);
    }
}
