using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Engine.Solving;

namespace Restore.Engine.Methods;

/// <summary>
/// x = P_C (x - alpha_n s) for a subgradient s. With a known minimum, alpha_n is Polyak's step, Glaudin (2.124).
/// Otherwise the moves shrink like n^-0.6, so that their squares have a sum and they do not: Glaudin (3.80).
/// </summary>
internal static class SubgradientProjection
{
    public static Plan Fit(Model model, SolverOptions options)
    {
        Function constraint = model.Gather(model.Parts.Where(part => part.F is Indicator), _ => true, out Part[] rest);
        if (rest.FirstOrDefault(part => !part.F.HasSubgradient || part.F is Separable { NeedsPositive: true }) is { } other)
        {
            throw new UnsuitedException($"{other} has no bounded subgradient, and is not part of one set with a projection");
        }

        Sum f = Model.SumOf(rest);
        double step = options.Minimum is null
            ? Require.Positive(options.Step ?? model.NaturalStep, "The step")
            : options.StepWithin(1, 2, inclusive: false, "in Polyak's method");
        double firstSize = 0;
        var descent = new Layer(options.Minimum is null ? 0.5 : step / 2, (x, n) =>
        {
            using Loan loan = x.Borrow(out Tensor s);
            f.Gradient(x, s);
            double size = s.Dot(s);
            firstSize = n == 0 ? size : firstSize;
            double alpha = size == 0 ? 0
                : options.Minimum is { } least ? step * Math.Max(0, f.Value(x) - least) / size
                : step / Math.Pow(n + 1, 0.6) * Math.Min(1, Math.Sqrt(Math.Max(firstSize, 1e-30) / size));
            x.Add(-alpha, s);
        });
        return Composition.Fit([descent, Layer.Prox(constraint, 1)], options);
    }
}
