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
}

/// <summary>How many more volumes an HTML report may show.</summary>
internal sealed class PictureQuota(int volumes)
{
    public int Left { get; set; } = volumes;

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
