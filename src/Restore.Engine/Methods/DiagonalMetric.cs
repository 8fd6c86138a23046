using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;

namespace Restore.Engine.Methods;

/// <summary>The diagonal metrics that the options give, of which the last holds for ever; or 1.</summary>
internal sealed class DiagonalMetric
{
    private readonly IReadOnlyList<Volume> values;
    private Tensor? metric;
    private int shown = -1;

    public DiagonalMetric(SolverOptions options, Shape grid)
    {
        values = options.Metrics ?? (options.Metric is { } only ? [only] : []);
        bool IsUnfit(Volume image) =>
            Enumerable.Range(0, 3).Any(axis => image.Shape[axis] > grid[axis]) || !image.Pixels.All(value => value > 0 && float.IsFinite(value));
        if (values.Any(IsUnfit))
        {
            throw new InvalidInputException("The metric must be an image of the problem's shape with positive values.");
        }

        Largest = values.Count > 0 ? values.Max(image => image.Pixels.Max()) : 1;
    }

    public bool IsGiven => values.Count > 0;

    public double Largest { get; }

    public Operand On(Tensor x, int iteration = 0)
    {
        if (!IsGiven)
        {
            return 1;
        }

        metric ??= x.Workspace.Create(x.Shape);
        if (Math.Min(iteration, values.Count - 1) is var index && index != shown)
        {
            Frames.Extend(values[index], metric);
            shown = index;
        }

        return metric;
    }
}
