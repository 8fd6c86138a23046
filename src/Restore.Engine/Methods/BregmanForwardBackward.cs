using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Engine.Solving;

namespace Restore.Engine.Methods;

/// <summary>
/// x = Prox_(gamma f) (grad h_n(x) - gamma grad g(x)) for an entropy h_n: Nguyen (6.13), (6.16), (6.22).
/// The step is fixed where g is known to be smooth relative to h, and found by backtracking otherwise.
/// </summary>
internal sealed class BregmanForwardBackward : Iteration
{
    // A variable distance follows the iterate this long, and then only at powers of two, so that it settles.
    private const int FreeIterations = 32;

    private readonly SmoothSplit split;
    private readonly Entropy entropy;
    private readonly bool backtracks;
    private readonly Tensor x, previous, dual;
    private readonly Tensor? metric;
    private Tensor slope, nextSlope;
    private double step;

    private BregmanForwardBackward(SmoothSplit split, Entropy entropy, double step, bool backtracks, bool varies, Tensor start)
    {
        (this.split, this.entropy, this.step, this.backtracks) = (split, entropy, step, backtracks);
        (x, dual, slope) = (start, start.Like(), start.Like());
        (previous, nextSlope) = backtracks ? (start.Like(), start.Like()) : (x, slope);
        metric = varies ? start.Like() : null;
        split.G.Gradient(x, slope);
    }

    public override Tensor Estimate => x;

    private Operand Metric => metric ?? (Operand)1;

    public static Plan Fit(Model model, SolverOptions options)
    {
        Entropy entropy = options.Entropy ?? (model.Parts.Any(part => part.F is Separable { DistanceOf: var own } && own == Entropy.Burg) ? Entropy.Burg : Entropy.Shannon);
        var split = SmoothSplit.Of(model, options.Activation ?? Activation.Proximal, f => f.HasBregmanProx(entropy)).KeptInDomain(entropy);
        double bound = 1 / split.Smooth.Sum(part => RelativeConstant(part, entropy));
        bool backtracks = bound == 0;

        // Plain Burg allows a Poisson fit only a step of one over the total count; weighting it by x_n does not.
        bool varies = entropy == Entropy.Burg && split.Smooth.Any(part => part.F is Separable<PoissonFormula>);
        double step = backtracks || double.IsInfinity(bound)
            ? Require.Positive(options.Step ?? 1 / model.Parts.Max(part => part.Weight), "The step")
            : options.StepWithin(0.99 * bound, bound, inclusive: false, $"for the {entropy.Name} entropy");
        return new(start => new BregmanForwardBackward(split, entropy, step, backtracks, varies, start), null) { Entropy = entropy };
    }

    public override void StateChanged() => split.G.Gradient(x, slope);

    public override void Advance(int n)
    {
        if (metric is not null && (n < FreeIterations || int.IsPow2(n)))
        {
            metric.Set(1, x, 1e-6 * x.Max(), 1);
            new Divide(0).Run(metric, 1, metric);
        }

        if (backtracks)
        {
            previous.Set(x);
        }

        for (int trial = 0; ; trial++, step = Backtracking.Shorter(step, trial))
        {
            entropy.ToDual(previous, dual, step, slope, Metric);
            split.F.BregmanProx(entropy, dual, step, Metric, x);
            split.G.Gradient(x, nextSlope);
            if (!backtracks || Backtracking.Accepts(default(InnerProduct).Over(x, nextSlope, previous, slope), Room(), ref step, x, previous))
            {
                (slope, nextSlope) = (nextSlope, slope);
                return;
            }
        }
    }

    /// <summary>The c for which c h - term is convex, or infinity if none is known. For a blur, Jensen's inequality gives it.</summary>
    private static double RelativeConstant(Part part, Entropy entropy) =>
        entropy == Entropy.Euclidean ? part.Whole.Lipschitz!.Value
        : entropy == Entropy.Shannon && part.L.IsPositive && part.F is Separable<ReverseKlFormula> f ? part.Weight * f.Weights.Largest() * part.Norm
        : double.PositiveInfinity;

    /// <summary>The Bregman distances between the last two iterates, both ways.</summary>
    private double Room()
    {
        if (metric is not null)
        {
            new Divide(0).Run(dual, 1, metric);
        }

        Operand weights = metric is null ? 1 : (Operand)dual;
        return entropy.Distance(x, previous, weights) + entropy.Distance(previous, x, weights);
    }
}
