using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Engine.Sets;

/// <summary>lower &lt;= x_i &lt;= upper.</summary>
internal sealed class Box(double lower, double upper) : ConvexSet
{
    public double Lower => lower;

    public double Upper => upper;

    internal override bool IsSeparable => true;

    internal override bool IsTiedToFrame => false;

    public override void Project(Tensor x, Tensor result) =>
        default(Clip).Run(result, x, Math.Max(lower, -LaneMath.Huge), Math.Min(upper, LaneMath.Huge));
}
