namespace Restore.Engine.Imaging.Camera.Striping;

/// <summary>
/// Parts the levels of a plane's lines into the scene's, which are smooth but for its own lines and edges, and the stripes,
/// which are independent. The smooth part is a local line, in the widest window that agrees with all narrower ones.
/// </summary>
internal static class Profile
{
    // In deviations of the stripes: a level further than this from those around it belongs to the scene.
    private const double MostStripe = 4.5;

    // In deviations of the fit in a window.
    private const double Agreement = 1.6;
    private const int ReachOfMedian = 2;

    private static readonly int[] Reaches = [2, 3, 5, 8, 12, 18, 27, 40, 60];

    /// <summary>The offset of each line, from the steps between them.</summary>
    public static float[] Offsets(float[] steps)
    {
        List<float> bends = [];
        AddBends(steps, 1, bends);
        double deviation = Deviation(bends);
        float[] levels = new float[steps.Length + 1], offsets = new float[steps.Length + 1];
        for (int first = 0, end = 1; end <= levels.Length && deviation > 0; end++)
        {
            if (end < levels.Length && !float.IsNaN(steps[end - 1]))
            {
                levels[end] = levels[end - 1] + steps[end - 1];
                continue;
            }

            for (int line = first; line < end; line++)
            {
                offsets[line] = levels[line] - Smooth(levels.AsSpan(first..end), line - first, deviation);
            }

            first = end;
        }

        return offsets;
    }

    /// <summary>
    /// Adds the sizes of the levels' second differences at a lag, scaled so that independent levels keep their
    /// deviation.
    /// </summary>
    public static void AddBends(float[] steps, int lag, List<float> bends)
    {
        for (int i = lag; i + lag <= steps.Length; i++)
        {
            float bend = 0;
            for (int k = 0; k < lag; k++)
            {
                bend += steps[i + k] - steps[i - 1 - k];
            }

            if (float.IsFinite(bend))
            {
                bends.Add(Math.Abs(bend) / MathF.Sqrt(6));
            }
        }
    }

    public static double Deviation(List<float> bends) => Quantiles.DeviationsPerMedian * Quantiles.Median(bends.ToArray());

    private static float Smooth(ReadOnlySpan<float> levels, int line, double deviation)
    {
        ReadOnlySpan<float> near = levels[Math.Max(0, line - ReachOfMedian)..Math.Min(levels.Length, line + ReachOfMedian + 1)];
        Span<float> sorted = stackalloc float[near.Length];
        near.CopyTo(sorted);
        float median = Quantiles.Median(sorted);
        double tolerance = MostStripe * deviation;
        double smooth = levels[line], low = smooth - tolerance, high = smooth + tolerance;
        if (median < low || median > high)
        {
            return levels[line];
        }

        foreach (int reach in Reaches)
        {
            (double fit, double noise) = Fit(levels, line, reach, median, tolerance);
            if (!(fit >= low && fit <= high))
            {
                break;
            }

            smooth = fit;
            low = Math.Max(low, fit - Agreement * noise * deviation);
            high = Math.Min(high, fit + Agreement * noise * deviation);
        }

        return (float)smooth;
    }

    /// <summary>
    /// The value of a straight line through the levels near the median, and the share of their noise that is in it.
    /// </summary>
    private static (double Value, double Noise) Fit(ReadOnlySpan<float> levels, int line, int reach, float median, double tolerance)
    {
        double total = 0, first = 0, second = 0, sum = 0, moment = 0;
        for (int i = Math.Max(0, line - reach); i < Math.Min(levels.Length, line + reach + 1); i++)
        {
            double place = (i - line) / (reach + 1.0), level = levels[i] - median;
            double weight = Math.Abs(level) <= tolerance ? 1 - place * place : 0;
            total += weight;
            first += weight * place;
            second += weight * place * place;
            sum += weight * level;
            moment += weight * place * level;
        }

        double determinant = total * second - first * first;
        return (median + (second * sum - first * moment) / determinant, Math.Sqrt(second / determinant));
    }
}
