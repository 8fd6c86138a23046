using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods;

/// <summary>x += lambda (prox_(gamma f) (x - gamma grad g(x)) - x): Glaudin (5.71), (2.111), (4.76).</summary>
internal static class ForwardBackward
{
    public static Plan Fit(Model model, SolverOptions options)
    {
        var split = SmoothSplit.Of(model, options.Activation ?? Activation.Explicit, joined => joined.HasProx).WithConstant();
        double step = SmoothSplit.Step(options, split.Beta, model.NaturalStep);
        return Of(split, new(step, options.Relaxation ?? 1), options.Memory);
    }

    public static Plan Of(SmoothSplit split, Pace first, MemoryRule? memory) =>
        Composition.Of(pace => [Descent(split, pace.Step), Layer.Prox(split.F, pace.Step)], first, memory) with { Conditions = split.Conditions };

    private static Layer Descent(SmoothSplit split, double step) => new(step * split.Beta / 2, (x, _) =>
    {
        using Loan loan = x.Borrow(out Tensor slope);
        split.G.Gradient(x, slope);
        x.Add(-step, slope);
    });
}
