using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods;

/// <summary>x += lambda (prox_(gamma f) (x - gamma grad g(x)) - x): Glaudin (5.71), (2.111), (4.76).</summary>
internal static class ForwardBackward
{
    public static Plan Fit(Model model, SolverOptions options)
    {
        var split = SmoothSplit.Of(model, options.Activation ?? Activation.Explicit, _ => true).WithConstant();
        double step = SmoothSplit.Step(options, split.Beta, model.NaturalStep);
        double relaxation = options.Relaxation ?? 1;
        return new(start => new Composition([Descent(split, step), Layer.Prox(split.F, step)], relaxation, start), options.Memory);
    }

    public static Layer Descent(SmoothSplit split, double step) => new(step * split.Beta / 2, (x, _) =>
    {
        using Loan loan = x.Borrow(out Tensor slope);
        split.G.Gradient(x, slope);
        x.Add(-step, slope);
    });
}
