using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>
/// A variance or a flat on the device, for what weighs the noise beside the likelihood. Both images cover the grid.
/// </summary>
/// <param name="Precision">The variance that the recipe's noise has at a pixel's brightness, over the pixel's own. 0 in gaps.</param>
/// <param name="LocalVariance">The inverse of its mean over the neighbourhood, which is positive everywhere.</param>
internal sealed record UnevenNoise(Tensor Precision, Tensor LocalVariance)
{
    // The best weight of a prior falls as the deviation when denoising, and as its root under a wide blur.
    private const float PriorExponent = -0.375f;

    // Where the data says next to nothing, the prior still has to fill in.
    public const float MostVarianceForPrior = 1000;

    /// <summary>Makes the weights of a prior follow the noise.</summary>
    public void Weigh(Tensor priorWeights)
    {
        using Loan loan = priorWeights.Borrow(out Tensor variance);
        default(Clip).Run(variance, LocalVariance, 0, MostVarianceForPrior);
        new Raise(0, PriorExponent).Run(priorWeights, variance, priorWeights);
    }

    /// <summary>
    /// Gives a residual the variance of its neighbourhood, by damping the pixels that are poorer than their neighbours.
    /// </summary>
    public void Linearise(Tensor residual, Tensor variance)
    {
        using Loan loan = residual.Borrow(out Tensor share);
        share.AssignProduct(Precision, LocalVariance);
        default(Clip).Run(share, share, 0, 1);
        residual.AssignProduct(residual, share);
        variance.AssignProduct(variance, LocalVariance);
    }

    /// <summary>Scales a residual, or a factor of it, so that its noise is the recipe's.</summary>
    public void Even(Tensor residual) => new Raise(LaneMath.Tiny, 0.5f).Run(residual, Precision, residual);
}
