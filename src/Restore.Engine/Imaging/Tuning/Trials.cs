namespace Restore.Engine;

/// <summary>Scores recipes on a few crops, by how well they predict pixels that they have not seen.</summary>
internal sealed class Trials(Exposure[] crops, bool areWhole, Noise noise, Backend backend, Watch watch)
{
    private const int MostWeights = 9, MostLucyIterations = 2000;

    // Going on adds noise, so it has to gain more than the score's own scatter.
    private const double LeastGain = 0.999;

    private readonly Holdout holdout = new(noise);
    private int done;

    /// <summary>The best weight for a recipe, searched in doublings from a guess and then read off a parabola, and its score.</summary>
    public (double Weight, Score Score) BestWeight(Recipe recipe, double guess)
    {
        Score Try(int place) => Measure(recipe.With(recipe.Method, recipe.Prior, guess * Math.Pow(2, place)));
        (Score first, Score second) = (Try(0), Try(1));
        (int direction, int best, Score score, Score behind) = second.Main < first.Main ? (1, 1, second, first) : (-1, 0, first, second);
        Score ahead = Try(best + direction);
        for (int tried = 3; ahead.Main < score.Main && tried < MostWeights; tried++)
        {
            (best, behind, score) = (best + direction, score, ahead);
            ahead = Try(best + direction);
        }

        double bend = behind.Main - 2 * score.Main + ahead.Main, offset = ahead.Main >= score.Main && bend > 0 ? (behind.Main - ahead.Main) / (2 * bend) : 0;
        return (guess * Math.Pow(2, best + direction * offset) * holdout.WeightFactor, score);
    }

    /// <summary>The best point at which to stop a recipe that has no prior, and its score.</summary>
    public (int Iterations, Score Score) BestStop(Recipe recipe)
    {
        List<Reconstruction> runs = [];
        try
        {
            runs.AddRange(crops.Select(crop => Begin(recipe, crop)));
            (int Iterations, Score Score) best = (1, new(double.PositiveInfinity, double.PositiveInfinity));
            int count = 0;
            for (int misses = 0; misses < 3 && count < MostLucyIterations;)
            {
                int more = 1 + count / 4;
                runs.ForEach(run => run.Driver.Run(more, 0, watch with { Progress = null }));
                count += more;
                Score score = default;
                runs.ForEach(run => score += run.Score());
                (best, misses) = score.Main < LeastGain * best.Score.Main ? ((count, score), 0) : (best, misses + 1);
            }

            Report();
            return best;
        }
        finally
        {
            runs.ForEach(run => run.Dispose());
        }
    }

    private Score Measure(Recipe recipe)
    {
        Score score = default;
        foreach (Exposure crop in crops)
        {
            using Reconstruction run = Begin(recipe, crop);
            run.Solve(watch with { Progress = null }, "");
            score += run.Score();
        }

        Report();
        return score;
    }

    private Reconstruction Begin(Recipe recipe, Exposure crop) =>
        new(areWhole ? recipe : recipe with { Options = recipe.Options with { Boundary = Boundary.Open } }, crop, backend, holdout);

    private void Report() => watch.Progress?.Report(new("choosing the settings", ++done, Math.Max(done + 1, 6)));
}
