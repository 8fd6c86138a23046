namespace Restore.Engine.Imaging.Camera;

/// <summary>
/// The levels of a series that fades. They are measured at a few times and joined by lines, so that the settings
/// which follow them change a little from each frame to the next, and never flicker.
/// </summary>
internal sealed class Bleaching
{
    private const int LeastTimes = 3, MostKnots = 9;

    // The contrast must fall to this share, and may rise from one knot to the next only by chance.
    private const double MostLeft = 0.7, MostRise = 1.2;

    // Bleaching slows down, so by the middle it has done this share of its logarithm. A blank last frame has not.
    private const double LeastShareByMiddle = 0.3;

    private readonly Scene scene;
    private readonly Levels[] knots;

    private Bleaching(Scene scene, Levels[] knots)
    {
        this.scene = scene;
        this.knots = knots;
    }

    /// <summary>The contrast of the last frame over that of the first.</summary>
    public required double ShareLeft { get; init; }

    /// <summary>Gives the crops of one time point on which choices are made.</summary>
    public required Func<int, InputImages[]> SampleAt { get; init; }

    /// <param name="scene">The series.</param>
    /// <param name="recipe">Its noise. With <see cref="RestoreOptions.LastWeight"/>, any change is followed.</param>
    /// <param name="levelsAt">Measures one time point.</param>
    /// <param name="sampleAt">Becomes <see cref="SampleAt"/>.</param>
    public static Bleaching? Find(Scene scene, Recipe recipe, Func<int, Levels> levelsAt, Func<int, InputImages[]> sampleAt)
    {
        bool isAsked = recipe.Options.LastWeight is not null;
        if (scene.Times < (isAsked ? 2 : LeastTimes))
        {
            return null;
        }

        double Contrast(Levels levels) => (recipe with { Levels = levels }).Likelihood.Contrast;
        var knots = new Levels[Math.Min(scene.Times, MostKnots)];
        knots[0] = levelsAt(0);
        knots[^1] = levelsAt(scene.Times - 1);
        double shareLeft = Contrast(knots[^1]) / Contrast(knots[0]);
        if (!isAsked && !(shareLeft < MostLeft))
        {
            return null;
        }

        for (int i = 1; i < knots.Length - 1; i++)
        {
            knots[i] = levelsAt(TimeOf(i, knots.Length, scene.Times));
        }

        double[] contrasts = Array.ConvertAll(knots, Contrast);
        bool neverRises = Enumerable.Range(1, knots.Length - 1).All(i => contrasts[i] < MostRise * contrasts[i - 1]);
        bool isGradual = contrasts[knots.Length / 2] / contrasts[0] < Math.Pow(shareLeft, LeastShareByMiddle);
        return isAsked || (neverRises && isGradual) ? new(scene, knots) { ShareLeft = shareLeft, SampleAt = sampleAt } : null;
    }

    /// <summary>The recipe with the brightness of one frame in the place of its own.</summary>
    public static Recipe WithLevels(Recipe recipe, Levels levels) =>
        recipe with { Levels = recipe.Levels with { Mean = levels.Mean, Spread = levels.Spread, Kurtosis = levels.Kurtosis } };

    /// <summary>The weight goes from the first frame's to the last's as the contrast falls, both in their logarithms.</summary>
    public Recipe ForFrame(Recipe recipe, int frame)
    {
        int time = frame / scene.Colours;
        Recipe now = AtTime(recipe, time);
        double fall = Math.Log(now.Likelihood.Contrast / AtTime(recipe, 0).Likelihood.Contrast) / Math.Log(ShareLeft);

        // Where the contrast hardly changes, only the time can say how far the series has come.
        double progress = ShareLeft < MostLeft ? Math.Clamp(fall, 0, 1) : time / (scene.Times - 1.0);
        double last = recipe.Options.LastWeight ?? recipe.Weight;
        return now.WithWeight(Math.Pow(recipe.Weight, 1 - progress) * Math.Pow(last, progress));
    }

    /// <summary>The recipe with the levels of a time point.</summary>
    public Recipe AtTime(Recipe recipe, int time)
    {
        int next = 1;
        while (TimeOf(next, knots.Length, scene.Times) < time)
        {
            next++;
        }

        int before = TimeOf(next - 1, knots.Length, scene.Times);
        double share = (time - before) / (double)(TimeOf(next, knots.Length, scene.Times) - before);
        Levels earlier = knots[next - 1], later = knots[next];
        return WithLevels(recipe, earlier with
        {
            Mean = double.Lerp(earlier.Mean, later.Mean, share),
            Spread = double.Lerp(earlier.Spread, later.Spread, share),
            Kurtosis = double.Lerp(earlier.Kurtosis, later.Kurtosis, share),
        });
    }

    private static int TimeOf(int knot, int knots, int times) => (int)((long)knot * (times - 1) / (knots - 1));
}
