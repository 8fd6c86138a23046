using Restore.Kernels.Tensors;

namespace Restore.Engine.Functions;

/// <summary>An image as the sum of two unknowns: a layer under the smooth prior, and points that are free where stars were found.</summary>
/// <param name="prior">That of the smooth layer.</param>
/// <param name="smooth">That layer, which must be positive.</param>
/// <param name="points">The other, which is zero where there is no star.</param>
/// <param name="sharpness">The root of the sum of the PSF's squares.</param>
internal sealed class PointsAndSmooth(SmoothPrior prior, Tensor smooth, Tensor points, double sharpness) : Function
{
    public override string Name => "stars";

    public SmoothPrior Prior => prior;

    public Tensor Smooth => smooth;

    public Tensor Points => points;

    public double Sharpness => sharpness;

    public override double Value(Tensor x)
    {
        using Loan loan = x.Borrow(out Tensor rest);
        rest.Set(1, x, -1, points);
        return prior.Value(rest);
    }
}
