using Restore.Engine.Operators;
using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Functions;

/// <summary>weight f(L x). It has a prox where L L* is a multiple c of the identity: Glaudin, example 5.17.</summary>
internal sealed class Composed(double weight, Function f, LinearOperator map, Shape domain) : Function
{
    private readonly double? frameBound = map.FrameBound;

    public override string Name => f.Name;

    public Function Inner => f;

    public override double? Lipschitz => weight * f.Lipschitz * Math.Pow(map.NormBound(domain), 2);

    public override bool HasProx => f.HasProx && frameBound > 0;

    public override bool HasSubgradient => f.HasSubgradient;

    internal override bool IsSeparable => map.IsIdentity && f.IsSeparable;

    internal override bool TakesMetric => map.IsIdentity && f.TakesMetric;

    internal override double? LooseSize => f.LooseSize;

    internal override double? Curvature => weight * f.Curvature * Math.Pow(map.NormBound(domain), 2);

    public override double Value(Tensor x)
    {
        using Loan loan = map.Image(x, out Tensor image);
        return weight * f.Value(image);
    }

    public override void Gradient(Tensor x, Tensor result)
    {
        if (map is Blur blur && f.IsSeparable && x.Components == 1)
        {
            GradientBetweenBlurs(blur, x, result);
            return;
        }

        using Loan loan = map.Image(x, out Tensor image);
        f.Gradient(image, image);
        map.Adjoint(image, result);
        result.Set(weight, result);
    }

    public override void Prox(Tensor x, double step, Tensor result) => Prox(x, step, 1, result);

    internal override void Prox(Tensor x, double step, Operand metric, Tensor result)
    {
        if (map.IsIdentity)
        {
            f.Prox(x, step * weight, metric, result);
            return;
        }

        // x + L* (prox(L x) - L x) / c
        using Loan a = map.Image(x, out Tensor image), b = image.Borrow(out Tensor moved), c = x.Borrow(out Tensor change);
        f.Prox(image, step * weight * frameBound!.Value, metric, moved);
        moved.Add(-1, image);
        map.Adjoint(moved, change);
        result.Set(1, x, 1 / frameBound.Value, change);
    }

    public override bool HasBregmanProx(Entropy entropy) => map.IsIdentity ? f.HasBregmanProx(entropy) : base.HasBregmanProx(entropy);

    internal override void BregmanProx(Entropy entropy, Tensor dual, double step, Operand metric, Tensor result)
    {
        if (map.IsIdentity)
        {
            f.BregmanProx(entropy, dual, step * weight, metric, result);
        }
        else
        {
            Prox(dual, step, metric, result);
        }
    }

    internal override double? Size(long pixels) => f.Size(pixels);

    /// <summary>result = weight H* f'(H x), with the gradient of the separable f folded between the two convolutions.</summary>
    private void GradientBetweenBlurs(Blur blur, Tensor x, Tensor result)
    {
        FourierPlan plan = x.Workspace.Fourier(x.Shape);
        Tensor transfer = blur.Transfer(plan);
        plan.Load(x, plan.Shared);
        plan.Filter(plan.Shared, transfer);
        plan.BeginSweep(plan.Shared);
        f.Gradient(plan.Rows, plan.Rows);
        plan.EndSweep(plan.Shared);
        plan.Filter(plan.Shared, transfer, conjugate: true);
        plan.BeginSweep(plan.Shared);
        result.Set(weight, plan.Rows);
        plan.EndSweep(null);
    }
}
