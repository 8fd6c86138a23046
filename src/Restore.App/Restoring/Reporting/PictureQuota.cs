namespace Restore.App.Restoring.Reporting;

/// <summary>How many more volumes an HTML report may show.</summary>
internal sealed class PictureQuota(int volumes)
{
    // About 4 MB of a page.
    private const int PixelsInAll = 800_000;

    public int Left { get; set; } = volumes;

    public int PixelsEach { get; private set; }

    /// <summary>Shares the page among the volumes that the first file lets one expect, and among no more.</summary>
    public void Expect(long count)
    {
        if (PixelsEach == 0 && Left > 0)
        {
            Left = (int)Math.Min(count, Left);
            PixelsEach = PixelsInAll / Left;
        }
    }

    public bool TakeOne()
    {
        if (Left <= 0)
        {
            return false;
        }

        Left--;
        return true;
    }
}
