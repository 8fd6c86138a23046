using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Entropies;

/// <summary>A pair of numbers, one for each of two directions.</summary>
internal readonly record struct Pair(double First, double Second);

/// <summary>A symmetric 2 x 2 matrix.</summary>
internal readonly record struct Gram(double First, double Mixed, double Second);

/// <summary>
/// The multipliers of a Bregman projection onto one or two hyperplanes. Moving the slope of
/// <paramref name="point"/> by c1 first + c2 second gives x(c); damped Newton steps find the c at which
/// offset_i + (x(c) - point) . direction_i + (extra c)_i vanishes. The extra matrix stands for further
/// variables that are projected in the Euclidean metric.
/// </summary>
internal readonly struct DualSearch(Entropy entropy, Tensor dual, Tensor point, Operand first, Operand second)
{
    private const int MostSteps = 200, MostHalvings = 150;

    /// <summary>The normal of the first plane. It differs from its direction under a metric.</summary>
    public Operand? Normal { get; init; }

    private Operand FirstNormal => Normal ?? first;

    /// <summary>Solves both equations, or only the first with c2 held at <paramref name="startOfSecond"/>.</summary>
    public Pair Solve(Pair offset, Gram extra, bool secondIsFixed, double startOfSecond = 0)
    {
        using Loan loan = point.Borrow(out Tensor x);
        var c = new Pair(0, startOfSecond);
        Pair residual = Residual(c, offset, extra, x);
        double initial = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            var curvature = new Gram(
                extra.First + entropy.DualProduct(x, FirstNormal, first),
                secondIsFixed ? 0 : extra.Mixed + entropy.DualProduct(x, first, second),
                secondIsFixed ? double.PositiveInfinity : extra.Second + entropy.DualProduct(x, second, second));
            Pair move = Newton(curvature, residual, out double size);
            initial = step == 0 ? size : initial;
            if (!(size > 1e-12 * initial))
            {
                break;
            }

            // Close to the root, only rounding can make a whole step fail.
            int halvings = size < 1e-4 * initial ? 1 : MostHalvings;
            for (double length = 1; halvings > 0; halvings--, length /= 2)
            {
                var trial = new Pair(c.First - length * move.First, c.Second - length * move.Second);
                Pair left = Residual(trial, offset, extra, x);
                _ = Newton(curvature, left, out double trialSize);
                if (trialSize < size * (1 - length / 4))
                {
                    c = trial;
                    residual = left;
                    break;
                }
            }

            if (halvings == 0)
            {
                break;
            }
        }

        return c;
    }

    private static Pair Newton(Gram h, Pair residual, out double size)
    {
        double lean = h.Mixed / h.First;
        double pivot = h.Second - lean * h.Mixed;
        const double LeastRelativePivot = 1e-12;
        double second = pivot > LeastRelativePivot * h.Second ? (residual.Second - lean * residual.First) / pivot : 0;
        var move = new Pair(residual.First / h.First - lean * second, second);
        size = move.First * residual.First + move.Second * residual.Second;
        return move;
    }

    private Pair Residual(Pair c, Pair offset, Gram extra, Tensor x)
    {
        x.Set(1, dual, c.First, first, c.Second, second);
        entropy.FromDual(x, x);
        return new(
            offset.First + default(InnerProduct).Over(x, FirstNormal, point) + extra.First * c.First + extra.Mixed * c.Second,
            offset.Second + default(InnerProduct).Over(x, second, point) + extra.Mixed * c.First + extra.Second * c.Second);
    }
}
