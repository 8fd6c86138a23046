using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods;

/// <summary>
/// x = P_C (x - alpha_n s) for a subgradient s. With a known minimum, alpha_n is Polyak's step, Glaudin (2.124).
/// Otherwise the moves shrink like n^-0.6, so that their squares have a sum and they do not: Glaudin (3.80).
/// </summary>
internal static class SubgradientProjection
{
    // The moves' squares have a sum, and the moves do not, for a power above 1/2 and up to 1.
    private const double Decay = 0.6;
    private const double LeastFirstSize = 1e-30;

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

        double StepAt(Tensor x, int n, double size)
        {
            if (size == 0)
            {
                return 0;
            }

            if (options.Minimum is { } least)
            {
                return step * Math.Max(0, f.Value(x) - least) / size;
            }

            double damping = Math.Min(1, Math.Sqrt(Math.Max(firstSize, LeastFirstSize) / size));
            return step / Math.Pow(n + 1, Decay) * damping;
        }

        var descent = new Layer(options.Minimum is null ? 0.5 : step / 2, (x, n) =>
        {
            using Loan loan = x.Borrow(out Tensor s);
            f.Gradient(x, s);
            double size = s.Dot(s);
            if (n == 0)
            {
                firstSize = size;
            }

            double alpha = StepAt(x, n, size);
            x.Add(-alpha, s);
        });
        return Composition.Fit([descent, Layer.Prox(constraint, 1)], options);
    }
}
