using Restore.App.Restoring.Budget;
using Restore.App.Restoring.Reporting;
using Restore.Engine.Solving;

namespace Restore.App.Restoring;

/// <summary>What the restoration of one file works with.</summary>
/// <param name="Job">The input's and the output's names.</param>
/// <param name="Dataset">The open input.</param>
/// <param name="Reference">A clean image to measure against.</param>
/// <param name="Pictures">For an HTML report.</param>
/// <param name="Placement">Where to run.</param>
/// <param name="Monitor">Progress and cancellation.</param>
internal sealed record FileWork(
    FileJob Job, Dataset Dataset, AuxiliaryImage? Reference, Illustrator Pictures, Placement Placement, RunMonitor Monitor)
{
    public Backend Backend => Placement.Backend;

    /// <summary>Whether memory is so ample that a report may keep the whole residual and result.</summary>
    public bool IsRoomy { get; init; }
}
