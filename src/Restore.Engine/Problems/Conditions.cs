using Restore.Engine.Functions;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Problems;

/// <summary>
/// The conditions for a minimum, as a method groups the terms: 0 is in df(x) + sum_j grad h_j(x) + sum_i L_i* v_i, with each v_i in
/// dg_i(L_i x).
/// </summary>
/// <param name="F">With a prox.</param>
/// <param name="Smooth">The h_j. A subgradient serves too, and then gives a bound.</param>
/// <param name="Duals">The g_i, each with its v_i, or with null for 0.</param>
internal sealed record Conditions(Function F, Part[] Smooth, (Part Term, Tensor? Dual)[] Duals)
{
    // Where the slopes at the minimum are 0, those that are left are measured against this share of the usual one.
    private const double LeastForce = 3e-3;

    /// <summary>The objective's least value, if it is known. Reaching it is evidence too.</summary>
    public double? Minimum { get; init; }

    /// <summary>
    /// How far one step on each condition would move x, over its size. The step is that size over the strongest slope, and not
    /// the method's, so a short step of the method cannot make this small.
    /// </summary>
    /// <param name="x">The estimate.</param>
    /// <param name="scale">The problem's.</param>
    /// <param name="entropy">The method's.</param>
    /// <param name="withinDomain">Whether its domain counts as a constraint.</param>
    public double Residual(Tensor x, ProblemScale scale, Entropy entropy, bool withinDomain)
    {
        using Loan a = x.Borrow(out Tensor pull), b = x.Borrow(out Tensor work);
        double size = scale.SizeAt(x);
        double step = size / Math.Max(LeastForce * scale.Force, Pull(x, pull, work));
        if (!(step > 0))
        {
            return double.PositiveInfinity;
        }

        Entropy distance = F.HasProx ? Entropy.Euclidean : entropy;
        double length = step / distance.Mobility(x);
        distance.ToDual(x, work, length, pull, 1);
        distance.Prox(F, work, length, 1, work);
        if (withinDomain && F.IsSeparable)
        {
            entropy.Confine(work);
        }

        long count = x.Shape.Count * x.Components;
        double squares = x.SquaredDistance(work) + Duals.Sum(pair => Breach(pair.Term, pair.Dual, x, step));
        double residual = Math.Sqrt(squares / count) / size;
        residual = double.IsNaN(residual) ? double.PositiveInfinity : residual;
        return Minimum is { } least ? Math.Min(residual, Math.Abs(Model.SumOf(Smooth).Value(x) - least) / (count * size * scale.Force)) : residual;
    }

    /// <summary>The squared distance from L x to where the term has the slope v, in the units of x.</summary>
    private static double Breach(Part term, Tensor? dual, Tensor x, double step)
    {
        double squaredNorm = term.Norm * term.Norm;
        using Loan a = term.L.Image(x, out Tensor image), b = image.Borrow(out Tensor nearest);
        Function g = term.F;
        if (g is ParallelSum sum)
        {
            sum.Lend(dual!, term.Weight, nearest);
            image.Add(-1, nearest);
            g = sum.Inner;
        }

        nearest.Set(1, image, step * squaredNorm, dual ?? default(Operand));
        g.Prox(nearest, step * squaredNorm * term.Weight, nearest);
        return squaredNorm > 0 ? image.SquaredDistance(nearest) / squaredNorm : 0;
    }

    /// <summary>Sums the slopes but for that of f, and returns the size of the strongest.</summary>
    private double Pull(Tensor x, Tensor sum, Tensor slope)
    {
        double strongest = 0;
        void Add()
        {
            strongest = Math.Max(strongest, ProblemScale.Rms(slope));
            sum.Add(1, slope);
        }

        sum.Set(0);
        foreach (Part part in Smooth)
        {
            part.Whole.Gradient(x, slope);
            Add();
        }

        foreach ((Part term, Tensor? dual) in Duals.Where(pair => pair.Dual is not null))
        {
            term.L.Adjoint(dual!, slope);
            Add();
        }

        return strongest;
    }
}
