using Restore.Kernels.Gathers;

namespace Restore.Engine.Operators;

/// <summary>The frame, which lies at the origin of a larger grid.</summary>
internal sealed class Crop(Shape frame) : LinearOperator
{
    public override double? FrameBound => 1;

    public override double NormBound(Shape shape) => 1;

    public override (Shape Shape, int Components) Range(Shape shape, int components) => (frame, components);

    public override void Apply(Tensor x, Tensor result) => result.Gather(default(Reframe), x);

    public override void Adjoint(Tensor y, Tensor result) => Apply(y, result);
}
