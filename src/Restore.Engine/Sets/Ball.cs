using Restore.Engine.Images;

namespace Restore.Engine.Sets;

/// <summary>|x - centre| &lt;= radius.</summary>
internal sealed class Ball(double radius, Field centre) : ConvexSet
{
    internal override double? LooseSize => radius;

    public override void Project(Tensor x, Tensor result)
    {
        double distance = Math.Sqrt(x.SquaredDistance(centre.On(x)));
        double kept = distance > radius ? radius / distance : 1;
        result.Set(kept, x, 1 - kept, centre.On(x));
    }

    internal override double? Size(long pixels) => centre.Size();

    internal override void Check(Shape shape) => centre.Require(shape, "centre");
}
