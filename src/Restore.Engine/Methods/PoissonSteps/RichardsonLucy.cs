using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Pointwise.Formulas;

namespace Restore.Engine.Methods.PoissonSteps;

/// <summary>
/// x *= H*(y / H x) / H* 1, the Bregman step on the Poisson likelihood for Burg's entropy weighted by x H* 1.
/// The accelerated form takes that step from an extrapolated point.
/// </summary>
internal sealed class RichardsonLucy(Part fit, bool accelerated, Tensor x) : Iteration
{
    // As in FISTA.
    private const float InertiaDelay = 3;

    private readonly PoissonSweeps sweeps = new(fit, x);
    private readonly Tensor? ahead = accelerated ? x.Copy() : null;

    public override Tensor Estimate => x;

    public static Plan Fit(Model model, bool accelerated)
    {
        Part[] terms = PoissonSweeps.WithoutPositivity(model);
        if (terms is not [var only] || !PoissonSweeps.Takes(only) || model.Unknowns > 1)
        {
            Part unwanted = terms.LastOrDefault(part => part.F is not Separable<PoissonFormula>) ?? model.Parts[^1];
            throw new UnsuitedException($"it minimises one Poisson fit of a blur and nothing else, so not {unwanted}");
        }

        return new(start => new RichardsonLucy(only, accelerated, start), null) { Entropy = Entropy.Burg, Conditions = new(new Sum([]), terms, []) };
    }

    public override void StateChanged() => sweeps.Load(ahead ?? x);

    public override void Advance(int n)
    {
        sweeps.BeginRatio();
        sweeps.BeginUpdate();
        if (ahead is null)
        {
            new MultiplicativeUpdate(sweeps.Floor).Run(sweeps.Correction, x, sweeps.Gain);
        }
        else
        {
            new InertialMultiplicativeUpdate(sweeps.Floor, n / (n + InertiaDelay)).Run(sweeps.Correction, ahead, sweeps.Gain, x);
        }

        sweeps.EndUpdate();
    }
}
