using Restore.Engine.Functions;
using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Problems;

/// <summary>sum_k w_k |L_k x - y_k|^2, for operators that the FFT diagonalises. Glaudin, example 5.8.</summary>
internal sealed class LeastSquares(Part[] parts) : Sum([.. parts.Select(part => part.Whole)])
{
    public override bool HasProx => true;

    internal override double? Curvature => Lipschitz;

    /// <summary>(I + 2 step sum w L* L)^-1 (x - step gradient(0)).</summary>
    public override void Prox(Tensor x, double step, Tensor result)
    {
        Factors factors = x.Workspace.Cached(this, x.Shape, static (_, workspace, shape) => new Factors(workspace, workspace.Fourier(shape)));
        if (factors.SlopeAtZero is null)
        {
            using Loan loan = x.Borrow(out Tensor zero);
            zero.Set(0);
            Gradient(zero, factors.SlopeAtZero = x.Like());
        }

        if (factors.Step != step)
        {
            factors.Step = step;
            factors.Inverse.Set(1);
            foreach (Part part in parts)
            {
                part.L.AddGram(factors.Plan, factors.Inverse, step * part.Weight * part.F.Lipschitz!.Value);
            }

            new Divide(0).Run(factors.Inverse, 1, factors.Inverse);
        }

        result.Set(1, x, -step, factors.SlopeAtZero);
        factors.Plan.Convolve(result, factors.Inverse, conjugate: false, result);
    }

    private sealed class Factors(Workspace workspace, FourierPlan plan)
    {
        public FourierPlan Plan => plan;

        public Tensor Inverse { get; } = workspace.Create(plan.MultiplierShape);

        public Tensor? SlopeAtZero { get; set; }

        public double Step { get; set; }
    }
}
