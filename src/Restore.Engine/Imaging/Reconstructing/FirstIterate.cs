using Restore.Engine.Imaging.Likelihoods;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>Makes the start of the iterations, and the first weights, from the data.</summary>
internal static class FirstIterate
{
    // Weights want less noise than a start does.
    private const int PassesForStart = 2, MorePassesForWeights = 4;

    public static Tensor Make(DataFit fit, IReadOnlyList<IReweighting> reweightings)
    {
        Observation observed = fit.Observed;
        Recipe recipe = observed.Recipe;
        StartingPoint? point = recipe.Scheme.StartOf(recipe);
        Tensor? start = observed.GivenStart();
        if (reweightings.Count > 0 || (start is null && point != StartingPoint.Flat))
        {
            Tensor data = observed.TakeFilled();
            start ??= point == StartingPoint.Observed ? Unshifted(observed, data) : null;
            Smoothing.Apply(data, PassesForStart, recipe.ZScale);
            start ??= point is null ? Unshifted(observed, data) : null;
            Smoothing.Apply(data, reweightings.Count > 0 ? MorePassesForWeights : 0, recipe.ZScale);
            foreach (IReweighting reweighting in reweightings)
            {
                reweighting.Begin(fit, data);
            }

            data.Workspace.Recycle(data);
        }
        else
        {
            observed.ForgoFilled();
        }

        start ??= Flat(observed);
        observed.Likelihood.Unknown.ToDual(start, start);
        return start;
    }

    /// <summary>Whether the start that is made here needs no look at its values, for which a device would be waited for twice.</summary>
    public static bool IsFlatAndPositive(Observation observed) =>
        observed.Recipe.Scheme.StartOf(observed.Recipe) == StartingPoint.Flat && observed.Mean > 0;

    private static Tensor Unshifted(Observation observed, Tensor data)
    {
        Tensor image = data.Like();
        image.Set(1, data, -1, observed.Shift.On(data));
        default(Clip).Run(image, image, observed.Likelihood.LeastStart, LaneMath.Huge);
        return image;
    }

    private static Tensor Flat(Observation observed)
    {
        Tensor image = observed.Data.Like();
        image.Set(Math.Max(observed.Mean - observed.Shift.Mean(), 1e-3 * Math.Abs(observed.Mean)));
        return image;
    }
}
