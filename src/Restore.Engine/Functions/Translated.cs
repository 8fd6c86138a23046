using Restore.Engine.Images;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Functions;

/// <summary>f(x - data).</summary>
internal sealed class Translated(Function f, Field data) : Function
{
    public override string Name => f.Name;

    public Function Inner => f;

    public override double? Lipschitz => f.Lipschitz;

    public override bool HasProx => f.HasProx;

    public override bool HasSubgradient => f.HasSubgradient;

    internal override bool IsTiedToFrame => true;

    public override double Value(Tensor x)
    {
        using Loan loan = x.Borrow(out Tensor moved);
        moved.Set(1, x, -1, data.On(x));
        return f.Value(moved);
    }

    public override void Gradient(Tensor x, Tensor result)
    {
        result.Set(1, x, -1, data.On(x));
        f.Gradient(result, result);
    }

    public override void Prox(Tensor x, double step, Tensor result)
    {
        result.Set(1, x, -1, data.On(x));
        f.Prox(result, step, result);
        result.Add(1, data.On(x));
    }

    internal override double? Size(long pixels) => Math.Max(data.Size(), f.Size(pixels) ?? 0);

    internal override void Check(Shape shape)
    {
        data.Require(shape, "data");
        f.Check(shape);
    }
}
