using Restore.Engine.Imaging.Reconstructing;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Finishing;

/// <summary>Tells from the residual that the PSF does not fit. A PSF that is too narrow fits as well as the true one, and is not found.</summary>
internal static class PsfCheck
{
    // It holds no figure, so that tiles say it once.
    private const string Warning =
        "The blurred result misses the image by far more than its noise, so the PSF does not seem to fit. Check its width, its centre and the voxel size.";

    // A real PSF is a few percent off, which is allowed for, and misses by about this share of the image's contrast.
    private const double UsualMisfit = 0.03;

    // A shorter run has not yet fitted what it can.
    private const int LeastIterations = 20;

    public static IEnumerable<string> Warnings(Reconstruction run, double usualMisfit = UsualMisfit)
    {
        Observation observed = run.Fit.Observed;
        Recipe recipe = observed.Recipe;
        if (recipe.Options.Psf is null || run.Driver.Count < LeastIterations)
        {
            return [];
        }

        using Loan loan = run.Predict(out Tensor prediction);

        // A saturated pixel may be exceeded.
        default(Choose).Run(prediction, observed.Mask, 0, observed.Data, prediction);
        double MeanSquareFrom(Operand other) =>
            default(WeightedDistance).Over(observed.Data, other, observed.Mask) / observed.Frame.Size.Count * recipe.Scale * recipe.Scale;

        if (observed.Unevenness is { } unevenness)
        {
            prediction.Add(-1, observed.Data);
            unevenness.Even(prediction);
            prediction.Add(1, observed.Data);
        }

        double misfit = MeanSquareFrom(prediction);
        bool MissesFor(double spread)
        {
            double noise = recipe.Noise.MeanVariance(observed.Mean * recipe.Scale - observed.Likelihood.Pedestal, spread);
            double excess = misfit - noise;
            return excess > noise && Math.Sqrt(excess) > usualMisfit * spread;
        }

        // A tile may be far busier than its scene, which excuses more. That is measured only if it is needed.
        return MissesFor(recipe.Levels.Spread) && MissesFor(Math.Sqrt(MeanSquareFrom(observed.Mean))) ? [Warning] : [];
    }
}
