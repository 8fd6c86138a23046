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
        Function constraint = model.Gather(model.Parts.Where(part => part.F is Indicator), joined => joined.HasProx, out Part[] rest);
        if (rest.FirstOrDefault(part => !part.F.HasSubgradient || part.F is Separable { NeedsPositive: true }) is { } other)
        {
            throw new UnsuitedException($"{other} has no bounded subgradient, and is not part of one set with a projection");
        }

        Sum f = Model.SumOf(rest);
        double first = options.Minimum is null
            ? Require.Positive(options.Step ?? model.NaturalStep, "The step")
            : options.StepWithin(1, 2, inclusive: false, "in Polyak's method");
        double firstSize = 0;

        double StepAt(Tensor x, int n, double size, double step)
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

        Layer Descent(double step) => new(options.Minimum is null ? 0.5 : step / 2, (x, n) =>
        {
            using Loan loan = x.Borrow(out Tensor s);
            f.Gradient(x, s);
            double size = s.Dot(s);
            if (n == 0)
            {
                // A stiff term must not throw a default first move beyond the size of the data.
                double longest = options.Step is null && model.Scale is { } scale ? scale.Size / step : double.PositiveInfinity;
                firstSize = Math.Min(size, longest * longest * x.Shape.Count * x.Components);
            }

            double alpha = StepAt(x, n, size, step);
            x.Add(-alpha, s);
        });
        return Composition.Fit(pace => [Descent(pace.Step), Layer.Prox(constraint, 1)], first, options) with
        {
            Conditions = new(constraint, rest, []) { Minimum = options.Minimum },
        };
    }
}
