using Restore.Kernels.Tensors;

namespace Restore.Engine.Functions;

/// <summary>phi(d_C(x)), or its sum over pixels, for an even penalty phi. Glaudin, examples 5.10 to 5.16 and 5.19.</summary>
internal sealed class Distance(ConvexSet set, Separable penalty, bool perPixel, string name) : Function
{
    public override string Name => name;

    public ConvexSet Set => set;

    public bool IsSquared => penalty.IsLeastSquares;

    public override double? Lipschitz => penalty.Lipschitz;

    public override bool HasProx => true;

    public override bool HasSubgradient => true;

    internal override bool IsTiedToFrame => set.IsTiedToFrame;

    internal override double? LooseSize => set.LooseSize ?? penalty.LooseSize;

    // A square gives the same function either way, and pixel by pixel it needs no reduction.
    private bool PerPixel => perPixel || IsSquared;

    public override double Value(Tensor x)
    {
        using Loan loan = Nearest(x, out Tensor p);
        return PerPixel ? penalty.Value(x, p) : penalty.At(Math.Sqrt(x.SquaredDistance(p)), 1).Value;
    }

    public override void Gradient(Tensor x, Tensor result)
    {
        using Loan loan = Nearest(x, out Tensor p);
        if (PerPixel)
        {
            penalty.Gradient(x, p, result);
            return;
        }

        double distance = Math.Sqrt(x.SquaredDistance(p));
        result.Set(1, x, -1, p);
        result.Set(distance > 0 ? penalty.At(distance, 1).Slope / distance : 0, result);
    }

    public override void Prox(Tensor x, double step, Tensor result)
    {
        using Loan loan = Nearest(x, out Tensor p);
        if (PerPixel)
        {
            penalty.Prox(x, p, step, 1, result);
            return;
        }

        double distance = Math.Sqrt(x.SquaredDistance(p));
        double kept = distance > 0 ? penalty.At(distance, step).Prox / distance : 0;
        result.Set(kept, x, 1 - kept, p);
    }

    internal override double? Size(long pixels) => set.Size(pixels);

    internal override void Check(Shape shape) => set.Check(shape);

    private Loan Nearest(Tensor x, out Tensor projection)
    {
        Loan loan = x.Borrow(out projection);
        set.Project(x, projection);
        return loan;
    }
}
