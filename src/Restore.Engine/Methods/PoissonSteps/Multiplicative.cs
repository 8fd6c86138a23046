using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;

namespace Restore.Engine.Methods.PoissonSteps;

/// <summary>
/// Inertial forward-backward in a variable metric, for a Poisson fit f and a smooth penalty g of local curvature c:
/// x = z - z (f'(z) + g'(z)) / (H* 1 + z c), and z = x + n / (n + 4) (x - the last x). With no penalty the step is
/// Richardson-Lucy's, whose sweeps and arrays it shares.
/// </summary>
internal sealed class Multiplicative : Iteration
{
    // A little less inertia than FISTA's 3, since the metric changes under it.
    private const float InertiaDelay = 4;

    private readonly PoissonSweeps sweeps;
    private readonly Penalty penalty;
    private readonly Tensor x, ahead;

    private Multiplicative(Part fit, Penalty penalty, Tensor start)
    {
        this.penalty = penalty;
        sweeps = new(fit, start, penalty.SpectrumIndex);
        x = start;
        ahead = start.Copy();
    }

    public override Tensor Estimate => x;

    public static Plan Fit(Model model, SolverOptions options)
    {
        Part[] terms = PoissonSweeps.WithoutPositivity(model);
        if (model.Unknowns > 1 || Array.Find(terms, PoissonSweeps.Takes) is not { } fit)
        {
            throw new UnsuitedException("it needs one unknown, and a Poisson fit of its blur");
        }

        if (terms is [_, { F: PointsAndSmooth } layers])
        {
            return new(start => new TwoLayers(fit, layers, start), null);
        }

        Func<Tensor, Penalty> penaltyOn = Penalty.Of([.. terms.Where(part => part != fit)], fit.Weight);
        return new(start => new Multiplicative(fit, penaltyOn(start), start), null)
        {
            Entropy = Entropy.Burg,
            Conditions = Array.TrueForAll(terms, term => term.IsSmooth) ? new(new Sum([]), terms, []) : null,
        };
    }

    public override void StateChanged() => sweeps.Load(ahead);

    public override void Advance(int n)
    {
        penalty.BeforeSweeps(ahead);
        sweeps.BeginRatio();
        penalty.BesideRatio();
        sweeps.BeginUpdate();
        penalty.Step(sweeps.Correction, ahead, sweeps.Gain);
        new InertialMultiplicativeUpdate(sweeps.Floor, n / (n + InertiaDelay)).Run(sweeps.Correction, ahead, sweeps.Gain, x);
        sweeps.EndUpdate();
    }

    public override void Release()
    {
        x.Workspace.Recycle(ahead);
        x.Workspace.Recycle(sweeps.Gain);
    }
}
