using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods;

/// <summary>
/// The forward-backward step in a diagonal metric U_n of at most 1: Glaudin (4.66). Unless one is given, U_n follows
/// the size of each pixel, as multiplicative methods do, and falls no faster than condition (4.64) allows.
/// </summary>
internal sealed class VariableMetricForwardBackward(SmoothSplit split, double step, Tensor metric, bool adapts) : FixedPointMap
{
    private const double SmallestMetric = 0.25;

    // The fall that the metric is allowed shrinks to a quarter over this many iterations.
    private const double SettlingIterations = 25;

    public override double Averaging => 2 / (4 - step * split.Beta);

    public static Plan Fit(Model model, SolverOptions options)
    {
        var split = SmoothSplit.Of(model, options.Activation ?? Activation.Explicit, f => f.IsSeparable).WithConstant();
        var given = new DiagonalMetric(options.Metric, model.Grid);
        double step = SmoothSplit.Step(options, split.Beta * given.Largest, model.NaturalStep);
        return new(
            start =>
            {
                Tensor metric = start.Like();
                metric.Set(given.On(start));
                var map = new VariableMetricForwardBackward(split, step, metric, adapts: options.Metric is null);
                return new Composition([map], options.Relaxation ?? 1, start);
            },
            options.Memory);
    }

    public override void Apply(Tensor x, int iteration)
    {
        using Loan loan = x.Borrow(out Tensor work);
        if (adapts && iteration % Readback.Period == 0)
        {
            Adapt(x, work, eta: 1 / Math.Pow(1 + iteration / SettlingIterations, 2));
        }

        split.G.Gradient(x, work);
        new Multiply((float)-step).Run(x, work, metric, x);
        split.F.Prox(x, step, metric, x);
    }

    private void Adapt(Tensor x, Tensor size, double eta)
    {
        size.Set(-1, x);
        default(Choose).Run(size, x, 0, size, x);
        double mean = size.Sum() / (x.Shape.Count * x.Components);
        if (mean > 0)
        {
            size.Set(1 / mean, size);
            default(Clip).Run(size, size, SmallestMetric, 1);
            metric.Set(1 / (1 + eta), metric);
            default(Clip).Run(metric, size, metric, 1);
        }
    }
}

/// <summary>The metric of <see cref="SolverOptions.Metric"/>, or 1.</summary>
internal sealed class DiagonalMetric
{
    private readonly Volume? values;

    public DiagonalMetric(Volume? values, Shape grid)
    {
        this.values = values;
        if (values is null)
        {
            return;
        }

        bool exceedsGrid = Enumerable.Range(0, 3).Any(axis => values.Shape[axis] > grid[axis]);
        if (exceedsGrid || !values.Pixels.All(value => value > 0 && float.IsFinite(value)))
        {
            throw new InvalidInputException("The metric must be an image of the problem's shape with positive values.");
        }
    }

    public double Largest => values?.Pixels.Max() ?? 1;

    public Operand On(Tensor x)
    {
        if (values is null)
        {
            return 1;
        }

        Tensor metric = x.Workspace.Create(x.Shape);
        Frames.Extend(values, metric);
        return metric;
    }
}
