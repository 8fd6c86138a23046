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

    internal override double? LooseSize => new[] { lower, upper }.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Average();

    public override void Project(Tensor x, Tensor result) =>
        default(Clip).Run(result, x, Math.Max(lower, -LaneMath.Huge), Math.Min(upper, LaneMath.Huge));

    /// <summary>The least that it allows.</summary>
    internal override double? Size(long pixels) => Math.Max(lower, -upper) is > 0 and var least ? least : null;
}
