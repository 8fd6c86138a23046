using Restore.Kernels.Tensors;

namespace Restore.Engine.Functions;

/// <summary>|x|^2 / 2 - d_C(x)^2 / 2. Glaudin, example 5.22.</summary>
internal sealed class GeneralisedHuber(ConvexSet set) : Function
{
    public override string Name => "generalised-huber";

    public override double? Lipschitz => 1;

    public override bool HasProx => true;

    internal override bool IsTiedToFrame => set.IsTiedToFrame;

    internal override double? LooseSize => set.LooseSize;

    public override double Value(Tensor x)
    {
        using Loan loan = x.Borrow(out Tensor p);
        set.Project(x, p);
        return x.Dot(p) - p.Dot(p) / 2;
    }

    public override void Gradient(Tensor x, Tensor result) => set.Project(x, result);

    public override void Prox(Tensor x, double step, Tensor result)
    {
        using Loan loan = x.Borrow(out Tensor p);
        p.Set(1 / (1 + step), x);
        set.Project(p, p);
        result.Set(1, x, -step, p);
    }

    internal override double? Size(long pixels) => set.Size(pixels);

    internal override void Check(Shape shape) => set.Check(shape);
}
