namespace Restore.Engine;

/// <summary>
/// x *= H*(y / H x) / H* 1, the Bregman step on the Poisson likelihood for Burg's entropy weighted by x H* 1.
/// The accelerated form takes that step from an extrapolated point. Both stay in the Fourier domain
/// between iterations, so an iteration is two sweeps and two filters.
/// </summary>
internal sealed class RichardsonLucy : Iteration
{
    // Pixels that the data see less than this, relative to the best seen, would amplify the FFT's rounding.
    private const double LeastCoverage = 1e-4;
    private const double RelativeFloor = 1e-9;

    private readonly Separable fit;
    private readonly FourierPlan plan;
    private readonly Spectrum spectrum;
    private readonly Tensor x, transfer, gain;
    private readonly Tensor? ahead;
    private readonly float floor;

    private RichardsonLucy(Separable fit, Blur blur, bool accelerated, Tensor start)
    {
        (this.fit, x, plan) = (fit, start, start.Workspace.Fourier(start.Shape));
        (transfer, spectrum) = (blur.Transfer(plan), plan.Shared);
        floor = (float)(RelativeFloor * start.Max());
        gain = start.Like();
        plan.BeginSweep(null, fit.Support);
        plan.Rows.Set(1);
        new CountRatio(floor).Run(plan.Rows, 0, 1, fit.Weights.On(x), 0);
        plan.EndSweep(spectrum);
        plan.Filter(spectrum, transfer, conjugate: true);
        plan.Store(spectrum, gain);
        new Divide((float)(LeastCoverage * gain.Max())).Run(gain, 1, gain);
        ahead = accelerated ? start.Copy() : null;
        plan.Load(x, spectrum);
    }

    public override Tensor Estimate => x;

    public static Plan Fit(Model model, bool accelerated)
    {
        Part[] terms = [.. model.Parts.Where(part => !(part.L.IsIdentity && part.F is Indicator { Set: Box { Lower: 0, Upper: double.PositiveInfinity } }))];
        if (terms is not [{ F: Separable<PoissonFormula> fit, L: Blur { IsPositive: true } or { IsIdentity: true } } only] || model.Unknowns > 1)
        {
            throw new UnsuitedException($"it minimises one Poisson fit of a blur and nothing else, so not {terms.LastOrDefault(part => part.F is not Separable<PoissonFormula>) ?? model.Parts[^1]}");
        }

        Blur blur = only.L as Blur ?? new Blur(new(new(1, 1), [1]));
        return new(start => new RichardsonLucy(fit, blur, accelerated, start), null) { Entropy = Entropy.Burg };
    }

    public override void StateChanged() => plan.Load(ahead ?? x, spectrum);

    public override void Advance(int n)
    {
        Operand data = fit.Data.On(x), weights = fit.Weights.On(x), shift = fit.Shift.On(x);
        plan.Filter(spectrum, transfer, conjugate: false, fit.Support);
        plan.BeginSweep(spectrum, fit.Support);
        new CountRatio(floor).Run(plan.Rows, 0, data, weights, shift);
        plan.EndSweep(spectrum);
        plan.Filter(spectrum, transfer, conjugate: true);
        plan.BeginSweep(spectrum);
        if (ahead is null)
        {
            new MultiplicativeUpdate(floor).Run(plan.Rows, x, gain);
        }
        else
        {
            new InertialMultiplicativeUpdate(floor, n / (n + 3f)).Run(plan.Rows, ahead, gain, x);
        }

        plan.EndSweep(spectrum);
    }
}
