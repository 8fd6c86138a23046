using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods;

/// <summary>
/// The forward-backward step in a diagonal metric U_n of at most 1: Glaudin (4.66). Unless one is given, U_n follows
/// the size of each pixel, as multiplicative methods do, and falls no faster than condition (4.64) allows.
/// </summary>
internal sealed class VariableMetricForwardBackward(SmoothSplit split, DiagonalMetric given)
{
    private const double SmallestMetric = 0.25;

    // The fall that the metric is allowed shrinks to a quarter over this many iterations.
    private const double SettlingIterations = 25;

    private Tensor? adapted;

    public static Plan Fit(Model model, SolverOptions options)
    {
        var split = SmoothSplit.Of(model, options.Activation ?? Activation.Explicit, f => f.IsSeparable).WithConstant();
        var given = new DiagonalMetric(options, model.Grid);
        double step = SmoothSplit.Step(options, split.Beta * given.Largest, model.NaturalStep);
        var method = new VariableMetricForwardBackward(split, given);
        FixedPointMap[] MapsAt(Pace pace) => [new Layer(2 / (4 - pace.Step * split.Beta), (x, n) => method.Apply(x, n, pace.Step))];
        return Composition.Of(MapsAt, new(step, options.Relaxation ?? 1), options.Memory) with { Conditions = split.Conditions };
    }

    private void Apply(Tensor x, int iteration, double step)
    {
        using Loan loan = x.Borrow(out Tensor work);
        if (!given.IsGiven && iteration % Readback.Period == 0)
        {
            Adapt(x, work, eta: 1 / Math.Pow(1 + iteration / SettlingIterations, 2));
        }

        Operand metric = adapted ?? given.On(x, iteration);
        split.G.Gradient(x, work);
        new Multiply((float)-step).Run(x, work, metric, x);
        split.F.Prox(x, step, metric, x);
    }

    private void Adapt(Tensor x, Tensor size, double eta)
    {
        if (adapted is null)
        {
            adapted = x.Like();
            adapted.Set(1);
        }

        size.Set(-1, x);
        default(Choose).Run(size, x, 0, size, x);
        double mean = size.Sum() / (x.Shape.Count * x.Components);
        if (mean > 0)
        {
            size.Set(1 / mean, size);
            default(Clip).Run(size, size, SmallestMetric, 1);
            adapted.Set(1 / (1 + eta), adapted);
            default(Clip).Run(adapted, size, adapted, 1);
        }
    }
}
