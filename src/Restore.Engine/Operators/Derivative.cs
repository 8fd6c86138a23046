using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Stencils;

namespace Restore.Engine.Operators;

/// <summary>The gradient (order 1) or the Hessian (order 2). <paramref name="zScale"/> is the pixel's width over the slice spacing.</summary>
internal sealed class Derivative(int order, double zScale) : LinearOperator
{
    public int Order => order;

    internal override bool IsCirculant => true;

    /// <summary>What the stencils take: 0 on a 2-D grid.</summary>
    public float ZScale(Shape shape) => shape.Depth > 1 ? (float)zScale : 0;

    public override double NormBound(Shape shape) => Math.Pow(8 + 4 * Math.Pow(ZScale(shape), 2), order / 2.0);

    public override (Shape Shape, int Components) Range(Shape shape, int components)
    {
        if (components != 1)
        {
            throw new InvalidInputException("a gradient or a Hessian takes one image. Pick an unknown first.");
        }

        return (shape, order == 1 ? new GradientStencil(ZScale(shape)).Components : new HessianStencil(ZScale(shape)).Components);
    }

    public override void Apply(Tensor x, Tensor result)
    {
        if (order == 1)
        {
            new Differentiate<GradientStencil>(new(ZScale(x.Shape))).Run(result, x);
        }
        else
        {
            new Differentiate<HessianStencil>(new(ZScale(x.Shape))).Run(result, x);
        }
    }

    public override void Adjoint(Tensor y, Tensor result) => Adjoint(y, 1, 0, result);

    /// <summary>result = sum + scale D* y.</summary>
    public void Adjoint(Tensor y, double scale, Operand sum, Tensor result)
    {
        if (order == 1)
        {
            new DifferentiateAdjoint<GradientStencil>(new(ZScale(y.Shape)), (float)scale).Run(result, y, sum);
        }
        else
        {
            new DifferentiateAdjoint<HessianStencil>(new(ZScale(y.Shape)), (float)scale).Run(result, y, sum);
        }
    }

    internal override int Reach(int axis) => 2 * order;

    // D* D is the Laplacian for the gradient, and its square for the Hessian.
    internal override void AddGram(FourierPlan plan, Tensor multiplier, double weight)
    {
        Tensor laplacian = Laplacian(ZScale(plan.Shape)).Transfer(plan);
        new Multiply((float)weight).Run(multiplier, laplacian, order == 1 ? 1 : (Operand)laplacian, multiplier);
    }

    private static Blur Laplacian(float zScale)
    {
        var kernel = new Volume(new(3, 3, 3));
        kernel[1, 0, 1] = kernel[1, 2, 1] = kernel[1, 1, 0] = kernel[1, 1, 2] = -1;
        kernel[0, 1, 1] = kernel[2, 1, 1] = -zScale * zScale;
        kernel[1, 1, 1] = 4 + 2 * zScale * zScale;
        return new(kernel);
    }
}
