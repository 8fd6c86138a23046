using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Tuning;

/// <summary>Scores a recipe on a few crops, by how well it predicts pixels that it has not seen.</summary>
/// <param name="recipe">What to try, with the stop of a trial.</param>
/// <param name="crops">Where.</param>
/// <param name="affordable">How many weights may be tried.</param>
/// <param name="backend">Where to run.</param>
/// <param name="monitor">Hears of each trial.</param>
internal sealed class Trials(Recipe recipe, InputImages[] crops, int affordable, Backend backend, RunMonitor monitor)
{
    /// <summary>The most iterations that <see cref="BestStop"/> tries.</summary>
    public const int MostIterations = 2000;

    // Going on adds noise, so it has to gain more than the score's own scatter.
    private const double LeastGain = 0.999;
    private const int MostMisses = 3, UsualTrials = 3;

    private readonly Holdout holdout = new(recipe.Noise);
    private readonly Dictionary<double, Score> scores = [];
    private readonly RunMonitor quietly = monitor with { Progress = null };

    public bool CanAffordAnother => scores.Count < affordable;

    /// <inheritdoc cref="Holdout.WeightFactor"/>
    public double WeightFactor => holdout.WeightFactor;

    /// <summary>A weight is tried only once.</summary>
    public Score Measure(double weight)
    {
        if (!scores.TryGetValue(weight, out Score score))
        {
            foreach (InputImages crop in crops)
            {
                using var run = new Reconstruction(recipe.WithWeight(weight), crop, backend, holdout);
                run.Solve(quietly, "");
                score += run.Scorer!.Of(run);
            }

            scores[weight] = score;
            monitor.Progress?.Report(new("choosing the settings", scores.Count, Math.Max(scores.Count + 1, UsualTrials)));
        }

        return score;
    }

    /// <summary>The best point at which to stop a recipe that has no prior.</summary>
    public int BestStop()
    {
        List<Reconstruction> runs = [];
        try
        {
            runs.AddRange(crops.Select(crop => new Reconstruction(recipe, crop, backend, holdout)));
            int best = 1, count = 0, misses = 0;
            double leastError = double.PositiveInfinity;
            while (misses < MostMisses && count < MostIterations)
            {
                int more = 1 + count / 4;
                count += more;
                double error = runs.Sum(run => ErrorAfter(run, more));
                misses++;
                if (error < LeastGain * leastError)
                {
                    best = count;
                    leastError = error;
                    misses = 0;
                }
            }

            return best;
        }
        finally
        {
            runs.ForEach(run => run.Dispose());
        }
    }

    private double ErrorAfter(Reconstruction run, int iterations)
    {
        run.Driver.Run(iterations, 0, quietly);
        double error = run.Scorer!.Of(run).Error;
        run.Driver.Iteration.StateChanged();
        return error;
    }
}
