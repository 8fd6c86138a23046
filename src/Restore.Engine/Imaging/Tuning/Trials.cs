namespace Restore.Engine;

/// <summary>Scores recipes on a few crops, by how well they predict pixels that they have not seen.</summary>
internal sealed class Trials(Exposure[] crops, bool areWhole, Noise noise, Backend backend, Watch watch)
{
    private const int MostWeights = 12, MostLucyIterations = 2000;

    private readonly Holdout holdout = new(noise);
    private int done;

    /// <summary>The best weight for a recipe, searched in doublings from a guess and then read off a parabola, and its score.</summary>
    public (double Weight, double Score) BestWeight(Recipe recipe, double guess)
    {
        double Try(int place) => Score(recipe.With(recipe.Method, recipe.Prior, guess * Math.Pow(2, place)));
        (int best, double score, double other) = (0, Try(0), Try(1));
        int direction = other < score ? 1 : -1;
        (best, score, double behind) = direction == 1 ? (1, other, score) : (0, score, other);
        double ahead = Try(best + direction);
        for (int tried = 3; ahead < score && tried < MostWeights; tried++)
        {
            (best, behind, score) = (best + direction, score, ahead);
            ahead = Try(best + direction);
        }

        double bend = behind - 2 * score + ahead, offset = ahead >= score && bend > 0 ? (behind - ahead) / (2 * bend) : 0;
        return (guess * Math.Pow(2, best + direction * offset) * holdout.WeightFactor, score - offset * offset * bend / 2);
    }

    /// <summary>The best point at which to stop a recipe that has no prior, and its score.</summary>
    public (int Iterations, double Score) BestStop(Recipe recipe)
    {
        List<Reconstruction> runs = [];
        try
        {
            runs.AddRange(crops.Select(crop => Begin(recipe, crop)));
            (int Iterations, double Score) best = (1, double.PositiveInfinity);
            int count = 0;
            for (int misses = 0; misses < 3 && count < MostLucyIterations;)
            {
                int more = 1 + count / 4;
                runs.ForEach(run => run.Driver.Run(more, 0, watch with { Progress = null }));
                count += more;
                double score = runs.Sum(run => run.Score());
                (best, misses) = score < best.Score ? ((count, score), 0) : (best, misses + 1);
            }

            Report();
            return best;
        }
        finally
        {
            runs.ForEach(run => run.Dispose());
        }
    }

    private double Score(Recipe recipe)
    {
        double score = 0;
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
