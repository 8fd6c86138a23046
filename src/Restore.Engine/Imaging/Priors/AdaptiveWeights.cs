using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Stencils;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Priors;

/// <summary>
/// The weights of the adaptive prior. They fall as the noise grows, so that dark and bright regions are smoothed
/// alike for their noise, and fall where the estimate has edges, which is a step toward a concave penalty.
/// </summary>
internal sealed class AdaptiveWeights(Observation observed) : IReweighting
{
    // Until edges are known and spared, half the weight smooths as much.
    private const double FirstLevel = 0.5;

    // The slope that halves the weight, in units of the geometric mean of the noise and the contrast.
    private const double EdgeSlope = 0.4;

    public Tensor Values { get; } = observed.Data.Like();

    public void Begin(DataFit fit, Tensor smoothedData) => FollowNoise(fit, smoothedData, FirstLevel);

    public void Renew(DataFit fit, Tensor smoothedEstimate)
    {
        using Loan loan = smoothedEstimate.Borrow(out Tensor scratch);
        scratch.Set(1, smoothedEstimate, 1, observed.Shift.On(scratch));
        FollowNoise(fit, scratch, level: 1);

        Likelihood likelihood = observed.Likelihood;
        double edge = EdgeSlope * Math.Sqrt(likelihood.Deviation * likelihood.Contrast) / likelihood.Unit;
        float zScale = observed.Grid.Depth > 1 ? (float)observed.Recipe.ZScale : 0;
        new DifferenceLength<GradientStencil>(new(zScale)).Run(scratch, smoothedEstimate);
        new Multiply((float)(1 / edge)).Run(scratch, scratch, Values);
        new Raise(1, -1).Run(Values, scratch, Values);
    }

    private void FollowNoise(DataFit fit, Tensor expected, double level)
    {
        fit.RelativeLevel(expected, -0.5 * observed.Likelihood.VariancePower, level, Values);
        observed.Unevenness?.Weigh(Values);
        SeamWeights.Cut(Values, observed);
    }
}
