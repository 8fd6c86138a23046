namespace Restore.Engine;

/// <summary>
/// A star with a saturated core gets its flux back from its wings only if no prior holds the core down.
/// Where such stars are most of the picture, Richardson-Lucy predicts hidden pixels better, and is taken.
/// </summary>
internal static class ClippedStars
{
    private const double LeastPeakedness = 3;

    public static bool AreIn(Exposure[] sample, Recipe recipe) =>
        recipe.Options is { Psf: not null, Saturation: { } ceiling, Solver.Iterations: null }
        && recipe.Levels.Peakedness >= LeastPeakedness
        && sample.Any(crop => Array.Exists(crop.Pixels.Pixels, pixel => pixel >= ceiling));

    /// <param name="open">The recipe before it was tuned.</param>
    /// <param name="tuned">The recipe to beat.</param>
    /// <param name="trials">Those that tuned it.</param>
    public static Recipe Better(Recipe open, Recipe tuned, Trials trials)
    {
        Recipe lucy = open.With(MethodTable.FastLucy, Prior.None);
        (int iterations, double error) = trials.Of(lucy).BestStop();
        return error < trials.LeastError ? EarlyStoppingScheme.StoppedAt(lucy, iterations) : tuned;
    }
}
