using Restore.App.Restoring.Budget;
using Restore.Engine.Solving;

namespace Restore.App.Restoring;

/// <summary>What the restoration of one file works with.</summary>
/// <param name="Job">The input's and the output's names.</param>
/// <param name="Dataset">The open input.</param>
/// <param name="Reference">A clean image to measure against.</param>
/// <param name="Pictures">The room that is left in an HTML report.</param>
/// <param name="Placement">Where to run.</param>
/// <param name="Monitor">Progress and cancellation.</param>
internal sealed record FileWork(
    FileJob Job, Dataset Dataset, AuxiliaryImage? Reference, PictureQuota Pictures, Placement Placement, RunMonitor Monitor)
{
    public Backend Backend => Placement.Backend;

    /// <summary>A report gets only memory that is to spare: planning for it could change the tiles, and so the pixels.</summary>
    public bool HasRoomForResidual { get; init; }
}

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
