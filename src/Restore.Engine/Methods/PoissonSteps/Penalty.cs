using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Stencils;

namespace Restore.Engine.Methods.PoissonSteps;

/// <summary>The smooth terms of a <see cref="Multiplicative"/> step, and where in its sweeps they are worked out.</summary>
internal abstract class Penalty
{
    /// <summary>A spectrum that the penalty leaves alone.</summary>
    public virtual int SpectrumIndex => 0;

    /// <summary>Checks the terms now, and allocates when the result is called with the start.</summary>
    public static Func<Tensor, Penalty> Of(Part[] terms, double fitWeight)
    {
        if (terms is [{ F: SmoothPrior prior, L.IsIdentity: true } only])
        {
            return start => new FusedPenalty(prior, only.Weight / fitWeight, start);
        }

        return Array.Find(terms, part => !part.HasConstant) is { } rough
            ? throw new UnsuitedException($"{rough} has no Lipschitz gradient")
            : start => new GeneralPenalty(Model.SumOf(terms), 1 / fitWeight, start);
    }

    public virtual void BeforeSweeps(Tensor z)
    {
    }

    public virtual void BesideRatio()
    {
    }

    /// <summary>Takes a <see cref="PenalisedStep"/> on z, in the open sweep.</summary>
    public abstract void Step(Tensor correction, Tensor z, Tensor gain);
}

/// <summary>Any terms with a Lipschitz gradient, whose constant stands for the curvature.</summary>
internal sealed class GeneralPenalty(Function sum, double weight, Tensor start) : Penalty
{
    private readonly Tensor slope = start.Like();
    private readonly PenalisedStep step = new((float)weight, (float)(weight * sum.Lipschitz!.Value));

    // A term may convolve.
    public override int SpectrumIndex => 1;

    public override void BeforeSweeps(Tensor z) => sum.Gradient(z, slope);

    public override void Step(Tensor correction, Tensor z, Tensor gain) => step.Run(correction, z, gain, slope);
}

/// <summary>
/// The smooth prior: a root, and one more kernel in each sweep.
/// They visit the frame alone, which under a wide PSF is a small part of the grid.
/// </summary>
internal sealed class FusedPenalty(SmoothPrior prior, double weight, Tensor start) : Penalty
{
    private readonly Tensor root = InFrame(prior, start);
    private readonly Tensor stiffness = InFrame(prior, start);
    private readonly Tensor bend = InFrame(prior, start);

    public override void BeforeSweeps(Tensor z)
    {
        prior.Root.RunWithin(prior.Frame, root, z);

        // The ratio's sweep skips the slices that hold no data.
        if (prior.CoversMargin)
        {
            Measure();
        }
    }

    public override void BesideRatio()
    {
        if (!prior.CoversMargin)
        {
            Measure();
        }
    }

    public override void Step(Tensor correction, Tensor z, Tensor gain) =>
        new RoughnessStep(prior.Links, prior.Photons, (float)weight).RunWithin(prior.Frame, correction, z, gain, root, stiffness, bend);

    private void Measure() => new MeasureRoughness(prior.Links).RunWithin(prior.Frame, root, stiffness, bend);

    private static Tensor InFrame(SmoothPrior prior, Tensor like) => like.Workspace.AllocateFor(prior.Frame, like.Shape);
}
