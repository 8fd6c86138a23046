using Restore.Engine.Imaging.Schemes;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Tuning;

/// <summary>
/// A star with a saturated core gets its flux back from its wings only if no prior holds the core down.
/// Where such stars are most of the picture, Richardson-Lucy predicts hidden pixels better, and is taken.
/// </summary>
internal static class ClippedStars
{
    private const double LeastPeakedness = 3;

    public static bool AreIn(InputImages[] sample, Recipe recipe) =>
        recipe.Options is { Psf: not null, Saturation: { } ceiling, Solver.Iterations: null }
        && !recipe.HasOutliers
        && recipe.Levels.Peakedness >= LeastPeakedness
        && sample.Any(crop => Array.Exists(crop.Pixels.Pixels, pixel => pixel >= (float)ceiling));

    /// <summary>The options of Richardson-Lucy at its best stop, or null if it does not beat the <paramref name="trials"/> of a prior.</summary>
    public static RestoreOptions? Challenge(Recipe open, Trials trials)
    {
        Recipe lucy = open.With(MethodTable.FastLucy, Prior.None);
        (int iterations, double error) = trials.Of(lucy).BestStop();
        return error < trials.LeastError ? EarlyStoppingScheme.StoppedAt(lucy, iterations).Options : null;
    }
}
