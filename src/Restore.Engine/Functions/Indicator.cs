using Restore.Engine.Sets;
using Restore.Kernels.Pointwise;

namespace Restore.Engine.Functions;

/// <summary>0 on a set and infinite outside. Its prox is the projection.</summary>
internal sealed class Indicator(ConvexSet set) : Function
{
    public override string Name => "indicator";

    public ConvexSet Set => set;

    public override bool HasProx => true;

    internal override bool IsSeparable => set.IsSeparable;

    internal override bool TakesMetric => set.IsSeparable || set is HalfSpace;

    internal override bool IsTiedToFrame => set.IsTiedToFrame;

    internal override double? LooseSize => set.LooseSize;

    public override double Value(Tensor x) => 0;

    public override void Prox(Tensor x, double step, Tensor result) => set.Project(x, result);

    public override bool HasBregmanProx(Entropy entropy) => entropy == Entropy.Euclidean || set.IsSeparable || set is HalfSpace;

    internal override void BregmanProx(Entropy entropy, Tensor dual, double step, Operand metric, Tensor result)
    {
        if ((entropy != Entropy.Euclidean || metric.Tensor is not null) && set is HalfSpace half)
        {
            half.Project(entropy, dual, metric, result);
            return;
        }

        // In one dimension every Bregman projection is the Euclidean one.
        entropy.FromDual(dual, result);
        set.Project(result, result);
    }

    internal override double? Size(long pixels) => set.Size(pixels);

    internal override void Check(Shape shape) => set.Check(shape);
}
