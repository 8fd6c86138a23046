namespace Restore.Engine.Imaging.Speckle;

/// <summary>
/// Measures speckle on the most even windows of a sample. Two pixels differ more with their distance until they share
/// no speckle, and then hardly more. That level gives the looks, and the way up to it the correlation, however long.
/// </summary>
internal sealed class SpeckleSurvey
{
    // The wide windows are for grains that do not end within the narrow ones.
    private static readonly int[] Sides = [32, 96];

    private const int LeastWindows = 4, LagsPerSide = 3;

    // The grain ends where a further pixel adds less contrast than this share of the most that one has added.
    private const double LevelRise = 0.12;

    // The levels along y and x agree within this factor.
    private const double MostAnisotropy = 1.35;

    // A window is even if its contrast exceeds that of this share of all by less than so much over the root of its
    // independent samples.
    private const double CalmShare = 0.15, EvenScatter = 2.6;
    private const double FineGrain = 1.85;

    // A window with so many times the median variance holds a target.
    private const double MostOverMedian = 2.5;

    private const double LeastCorrelation = 0.1;
    private const int MostLagInDepth = 8;

    private readonly Shape ends;
    private readonly SpeckleWindow[] measured;
    private readonly double variance;

    private SpeckleSurvey(SpeckleWindow[] windows, double[] contrasts, Shape ends)
    {
        Windows = windows;
        this.ends = ends;
        double grainSize = Math.Sqrt(ends.Count);
        double calm = Quantile(contrasts, CalmShare);
        SpeckleWindow[] Near(double scatter) => WithoutTargets(Within(windows, contrasts, calm * (1 + scatter / windows[0].Side)));
        Even = Near(EvenScatter * grainSize);

        // Texture passes for speckle, so few windows are measured. But where a window has few grains, the calmest only had
        // the faintest.
        measured = Near(EvenScatter * Math.Max(0, 2 * (grainSize - FineGrain)));
        double alongY = Variance(1, FreeLag(1));
        double alongX = Variance(2, FreeLag(2));
        variance = (alongY + alongX) / 2;
        IsIsotropic = Math.Max(alongY, alongX) < MostAnisotropy * Math.Min(alongY, alongX);
        Grain = IsIsotropic ? new([InDepth(), InPlane(1), InPlane(2)]) : SpeckleGrain.White;
    }

    public SpeckleWindow[] Windows { get; }

    /// <summary>The windows that hold little but speckle.</summary>
    public SpeckleWindow[] Even { get; }

    public double Looks => 1 / variance;

    public SpeckleGrain Grain { get; }

    private bool IsIsotropic { get; }

    /// <summary>Null if too little of the sample can be speckle, or if its contrast never levels off.</summary>
    /// <param name="sample">The crops.</param>
    /// <param name="intensityOf">Gives a pixel's intensity.</param>
    public static SpeckleSurvey? Of(InputImages[] sample, Func<float, float> intensityOf)
    {
        foreach (int side in Sides)
        {
            SpeckleWindow[] windows = SpeckleWindow.Of(sample, side, intensityOf);
            if (windows.Length < LeastWindows)
            {
                return null;
            }

            if (On(windows, side) is { IsIsotropic: true } survey)
            {
                return survey;
            }
        }

        return null;
    }

    public static double Quantile(IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted[(int)(share * sorted.Length)];
    }

    /// <summary>The least distance along y or x at which pixels share no speckle.</summary>
    public int FreeLag(int axis) => ends[axis] == 1 ? 1 : ends[axis] + 1;

    private static SpeckleSurvey? On(SpeckleWindow[] windows, int side)
    {
        int farthest = side / LagsPerSide;
        double[] contrasts = Array.ConvertAll(windows, window => window.Contrast(1, farthest) + window.Contrast(2, farthest));
        SpeckleWindow[] calm = Within(windows, contrasts, Quantile(contrasts, CalmShare));
        if (EndOfGrain(calm, 1, farthest) is not { } alongY || EndOfGrain(calm, 2, farthest) is not { } alongX)
        {
            return null;
        }

        return new(windows, contrasts, new(alongY, alongX));
    }

    private static SpeckleWindow[] Within(SpeckleWindow[] windows, double[] values, double limit) =>
        [.. windows.Where((_, index) => !(values[index] > limit))];

    /// <summary>The last lag up to which the contrast rises steeply: 1 for white speckle.</summary>
    private static int? EndOfGrain(SpeckleWindow[] windows, int axis, int farthest)
    {
        double ContrastAt(int lag) => windows.Average(window => window.Contrast(axis, lag));
        double contrast = ContrastAt(1);
        double steepest = contrast;
        for (int lag = 1; lag <= farthest; lag++)
        {
            double rise = ContrastAt(lag + 1) - contrast;
            if (rise < LevelRise * steepest)
            {
                return lag;
            }

            contrast += rise;
            steepest = Math.Max(steepest, rise);
        }

        return null;
    }

    private SpeckleWindow[] WithoutTargets(SpeckleWindow[] windows)
    {
        double[] variances = Array.ConvertAll(windows, window => window.Variance(1, FreeLag(1)) + window.Variance(2, FreeLag(2)));
        return Within(windows, variances, MostOverMedian * Quantile(variances, 0.5));
    }

    /// <summary>NaN if no window has pixels so far apart.</summary>
    private double Variance(int axis, int lag) =>
        measured.Select(window => window.Variance(axis, lag)).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    private double Correlation(int axis, int lag)
    {
        double unshared = Variance(axis, lag);
        return (1 - unshared / variance) / (1 + unshared);
    }

    private double[] InPlane(int axis)
    {
        double[] lags = ends[axis] > 1 ? [.. Enumerable.Range(1, ends[axis]).Select(lag => Correlation(axis, lag))] : [];
        return lags is [>= LeastCorrelation, ..] ? lags : [];
    }

    /// <summary>Slices may differ by more than their speckle, so the contrast between them need not level off.</summary>
    private double[] InDepth() =>
        [.. Enumerable.Range(1, MostLagInDepth).Select(lag => Correlation(0, lag)).TakeWhile(shared => shared >= LeastCorrelation)];
}
