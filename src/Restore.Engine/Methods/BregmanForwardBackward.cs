using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Pointwise.Formulas;
using Restore.Kernels.Reductions;

namespace Restore.Engine.Methods;

/// <summary>
/// x = Prox_(gamma f) (grad h_n(x) - gamma grad g(x)) for an entropy h_n: Nguyen (6.13), (6.16), (6.22).
/// The step is fixed where g is known to be smooth relative to h, and found by backtracking otherwise.
/// </summary>
internal sealed class BregmanForwardBackward : Iteration
{
    // A variable distance follows the iterate this long, and then only at powers of two, so that it settles.
    private const int FreeIterations = 32;

    // The metric is 1 / x, so this share of the largest pixel is added to keep it finite.
    private const double MetricOffset = 1e-6;

    // The theorem excludes the bound itself.
    private const double ShareOfBound = 0.99;

    private readonly SmoothSplit split;
    private readonly Entropy entropy;
    private readonly bool backtracks, varies;
    private readonly Tensor x, previous, dual;
    private readonly Tensor? metric;
    private Tensor slope, nextSlope;
    private double step;

    private BregmanForwardBackward(SmoothSplit split, Entropy entropy, Pace pace, bool backtracks, bool varies, Tensor start)
    {
        this.split = split;
        this.entropy = entropy;
        this.varies = varies;
        this.backtracks = backtracks;
        x = start;
        dual = start.Like();
        slope = start.Like();
        previous = backtracks ? start.Like() : x;
        nextSlope = backtracks ? start.Like() : slope;
        metric = varies ? start.Like() : null;
        step = pace.IsEuclidean && varies ? pace.Step / ProblemScale.Rms(start) : pace.StepFor(pace.IsEuclidean ? entropy.Mobility(start) : 1);
        if (pace.IsEuclidean && entropy.Unknowns is not null && split.F.TakesMetric)
        {
            // Each entropy may have a factor of its own, and these make the unknowns equally mobile.
            metric = start.Like();
            for (int k = 0; k < start.Components; k++)
            {
                metric[k].Set(entropy.Mobility(start) / entropy.OfUnknown(k).Mobility(start[k]));
            }
        }

        split.G.Gradient(x, slope);
    }

    public override Tensor Estimate => x;

    private Operand Metric => metric ?? (Operand)1;

    public static Plan Fit(Model model, SolverOptions options)
    {
        Entropy entropy = options.Entropy ?? DefaultEntropy(model);
        Activation activation = options.Activation ?? Activation.Proximal;
        var split = SmoothSplit.Of(model, activation, entropy.Suits).KeptInDomain(entropy);
        double bound = 1 / split.Smooth.Sum(part => RelativeConstant(part, entropy));
        bool backtracks = bound == 0;

        // Plain Burg allows a Poisson fit only a step of one over the total count; weighting it by x_n does not.
        bool varies = entropy == Entropy.Burg && split.F.TakesMetric && split.Smooth.Any(part => part.F is Separable<PoissonFormula>);
        Pace pace = backtracks || double.IsInfinity(bound)
            ? new(Require.Positive(options.Step ?? model.Scale?.Step ?? 1 / model.Parts.Max(part => part.Weight), "The step"))
            {
                IsEuclidean = options.Step is null && model.Scale is not null,
            }
            : new(options.StepWithin(ShareOfBound * bound, bound, inclusive: false, $"for the {entropy.Name} entropy"));
        return new(start => new BregmanForwardBackward(split, entropy, pace, backtracks, varies, start), null)
        {
            Entropy = entropy,
            Pace = pace,
            Conditions = split.Conditions,
        };
    }

    public override void Retune(Pace next) => step = next.Step;

    public override void StateChanged() => split.G.Gradient(x, slope);

    public override void Advance(int n)
    {
        if (metric is not null && varies && (n < FreeIterations || int.IsPow2(n)))
        {
            metric.Set(1, x, MetricOffset * x.Max(), 1);
            new Divide(0).Run(metric, 1, metric);
        }

        if (backtracks)
        {
            previous.Set(x);
        }

        for (int trial = 1; ; trial++)
        {
            entropy.ToDual(previous, dual, step, slope, Metric);
            entropy.Prox(split.F, dual, step, Metric, x);
            split.G.Gradient(x, nextSlope);
            if (!backtracks)
            {
                break;
            }

            double bend = default(InnerProduct).Over(x, nextSlope, previous, slope);
            double room = Room();
            bool accepted = Backtracking.Accepts(bend, room, ref step, x, previous);
            if (accepted)
            {
                break;
            }

            step = Backtracking.Shorter(step, trial);
        }

        (slope, nextSlope) = (nextSlope, slope);
    }

    private static Entropy DefaultEntropy(Model model)
    {
        bool hasBurgDistance = model.Parts.Any(part => part.F is Separable { DistanceOf: var own } && own == Entropy.Burg);
        return hasBurgDistance ? Entropy.Burg : Entropy.Shannon;
    }

    /// <summary>The c for which c h - term is convex, or infinity if none is known. For a blur, Jensen's inequality gives it.</summary>
    private static double RelativeConstant(Part part, Entropy entropy)
    {
        if (entropy == Entropy.Euclidean)
        {
            return part.Whole.Lipschitz!.Value;
        }

        if (entropy == Entropy.Shannon && part.L.IsPositive && part.F is Separable<ReverseKlFormula> f)
        {
            return part.Weight * f.Weights.Largest() * part.Norm;
        }

        return double.PositiveInfinity;
    }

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
