using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Schemes;

/// <summary>The adaptive scheme, whose result then guides a filter over groups of similar patches.</summary>
internal sealed class CollaborativeScheme : AdaptiveScheme
{
    // Patches are matched and judged on the estimate, which had better be too smooth than too noisy.
    protected override double Smoothing => 1.25;

    public override IEnumerable<string> Finish(Reconstruction run, RunMonitor monitor)
    {
        new Refinement(run.Fit).Run(run.Driver.Estimate, monitor);
        return base.Finish(run, monitor);
    }
}
