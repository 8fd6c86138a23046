namespace Restore.Engine;

/// <summary>The adaptive scheme, whose result then guides a filter over groups of similar patches.</summary>
internal sealed class CollaborativeScheme : AdaptiveScheme
{
    // Patches are matched and judged on the estimate, which had better be too smooth than too noisy.
    protected override double Smoothing => 1.25;

    public override IEnumerable<string> Finish(Reconstruction run, Watch watch)
    {
        new Refinement(run.Fit).Run(run.Driver.Estimate, watch);
        return base.Finish(run, watch);
    }
}
