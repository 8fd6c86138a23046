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
    public void Project(Entropy entropy, Tensor dual, Tensor result)
    {
        using Loan loan = dual.Borrow(out Tensor from);
        entropy.FromDual(dual, from);
        double excess = Excess(from);
        if (excess > 0 || isPlane)
        {
            var search = new DualSearch(entropy, dual, from, normal.On(from), default);
            entropy.FromDual(dual, result, -search.Solve(new(excess, 0), default, secondIsFixed: true).First, normal.On(from));
        }
        else
        {
            result.Set(from);
        }
    }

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
