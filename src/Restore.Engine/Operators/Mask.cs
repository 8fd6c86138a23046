using Restore.Engine.Images;
using Restore.Kernels.Pointwise;

namespace Restore.Engine.Operators;

/// <summary>weights_i x_i.</summary>
internal sealed class Mask(Volume weights) : LinearOperator
{
    private readonly Field field = weights;

    internal override bool IsPositive => weights.Pixels.All(weight => weight >= 0);

    public override double NormBound(Shape shape) => field.Largest();

    public override void Apply(Tensor x, Tensor result) => new Multiply(1).Run(result, x, field.On(x));

    public override void Adjoint(Tensor y, Tensor result) => Apply(y, result);

    internal override void Check(Shape shape) => field.Require(shape, "mask");
}
