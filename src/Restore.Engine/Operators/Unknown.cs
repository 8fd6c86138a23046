namespace Restore.Engine.Operators;

/// <summary>One component of x.</summary>
internal sealed class Unknown(int index) : LinearOperator
{
    public int Index => index;

    public override double? FrameBound => 1;

    internal override bool IsPositive => true;

    public override double NormBound(Shape shape) => 1;

    public override (Shape Shape, int Components) Range(Shape shape, int components) =>
        index >= 0 && index < components ? (shape, 1) : throw new InvalidInputException($"it picks unknown {index}, but they run from 0 to {components - 1}.");

    public override void Apply(Tensor x, Tensor result) => result.Set(x[index]);

    public override void Adjoint(Tensor y, Tensor result)
    {
        result.Set(0);
        result[index].Set(y);
    }
}
