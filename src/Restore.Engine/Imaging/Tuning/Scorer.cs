using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Tuning;

/// <summary>Scores a trial. Its weights come from the data and are never renewed, so that all trials are scored alike.</summary>
internal sealed class Scorer(Observation observed) : IReweighting
{
    // Bright parts count for more, as they do in the picture. But no pixel counts for more than so many typical ones, nor
    // its error for more than so many deviations, so that a few bright objects cannot decide for the whole image.
    private const float MostWeight = 3, MostDeviations = 8;

    private readonly Tensor inverseNoise = observed.Data.Like(), weights = observed.Data.Like();

    public void Begin(DataFit fit, Tensor smoothedData)
    {
        Recipe recipe = observed.Recipe;
        double exponent = recipe.Noise.VariancePower / 2.0;
        fit.RelativeLevel(smoothedData, -exponent, recipe.Scale / Math.Sqrt(recipe.TypicalVariance), inverseNoise);
        observed.Unevenness?.Even(inverseNoise);
        fit.RelativeLevel(smoothedData, exponent, observed.Hidden!, weights);
        default(Clip).Run(weights, weights, 0, MostWeight);
    }

    public void Renew(DataFit fit, Tensor smoothedEstimate)
    {
    }

    public Score Of(Reconstruction run)
    {
        using Loan loan = run.Predict(out Tensor residual);
        residual.Add(-1, observed.Data);
        observed.Recipe.Scheme.Discount(run, residual);
        residual.AssignProduct(residual, inverseNoise);
        double error = new BoundedSquare(MostDeviations).Over(residual, weights);

        default(Choose).Run(residual, 0, observed.Mask, residual, 0);
        default(Clip).Run(residual, residual, -MostDeviations, MostDeviations);
        return new(error, default(NeighbourProduct).Over(residual), residual.Dot(residual));
    }
}
