using Restore.Engine.Entropies;
using Restore.Engine.Images;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Sets;

/// <summary>The inner product of the normal and x is at most the bound or, for a plane, equal to it.</summary>
internal sealed class HalfSpace(Field normal, double bound, bool isPlane) : ConvexSet
{
    public override void Project(Tensor x, Tensor result)
    {
        Operand a = normal.On(x);
        double excess = Excess(x);
        result.Set(1, x, excess > 0 || isPlane ? -excess / Entropy.Euclidean.DualProduct(x, a, a) : 0, a);
    }

    /// <summary>The Bregman projection of the point whose slope is <paramref name="dual"/>. Nguyen, example 4.3.</summary>
    public void Project(Entropy entropy, Tensor dual, Operand metric, Tensor result)
    {
        using Loan a = dual.Borrow(out Tensor from), b = dual.Borrow(out Tensor direction);
        entropy.FromDual(dual, from);
        double excess = Excess(from);
        if (excess > 0 || isPlane)
        {
            new Multiply(1).Run(direction, normal.On(from), metric);
            var search = new DualSearch(entropy, dual, from, direction, default) { Normal = normal.On(from) };
            entropy.FromDual(dual, result, -search.Solve(new(excess, 0), default, secondIsFixed: true).First, direction);
        }
        else
        {
            result.Set(from);
        }
    }

    /// <summary>That of its point nearest to 0. A bound far above the data tells nothing.</summary>
    internal override double? Size(long pixels) => isPlane || bound < 0 ? Math.Abs(bound) / (normal.Size() * pixels) : null;

    internal override void Check(Shape shape)
    {
        normal.Require(shape, "normal");
        if (normal.Largest() == 0 || !double.IsFinite(bound))
        {
            throw new InvalidInputException("its half-space needs a finite bound and a normal that is not zero.");
        }
    }

    private double Excess(Tensor x) => default(InnerProduct).Over(x, normal.On(x)) - bound;
}
