namespace Restore.Engine.Imaging.NoiseEstimation;

/// <summary>variance = Factor shape(mean), fitted on logarithms.</summary>
/// <param name="Factor">The gain, one over the looks, or the variance.</param>
/// <param name="Misfit">In units of chi-squared.</param>
internal sealed record VarianceFit(double Factor, double Misfit)
{
    /// <summary>How much better a model must fit to justify a second parameter.</summary>
    public const double Evidence = 8;

    // Huber's threshold, in deviations, keeps one bin from deciding the fit.
    private const double Threshold = 1.5;
    private const int Reweightings = 5, ReadNoiseRounds = 20;

    // The darkest point's mean plus the shift, in units of the scale, is sought between these, in steps of this ratio.
    private const double LeastLevel = 1e-3, MostLevel = 30, LevelRatio = 1.1;

    /// <summary>What is added to the mean of Poisson noise. A positive shift is read noise, and a negative one a dark level.</summary>
    public double Shift { get; private init; }

    public static VarianceFit Gaussian(NoisePoint[] points) => Of(points, _ => 1, null);

    public static VarianceFit Gamma(NoisePoint[] points) => Of(points, mean => mean * mean, null);

    public static VarianceFit PlainPoisson(NoisePoint[] points) => Of(points, mean => mean, null);

    /// <summary>variance = gain (mean + shift), with whichever of the gain and the read noise is known.</summary>
    public static VarianceFit Poisson(NoisePoint[] points, double? gain = null, double? readNoise = null)
    {
        VarianceFit With(double shift) => Of(points, mean => mean + shift, gain) with { Shift = shift };
        VarianceFit best = With(0);
        if (readNoise is > 0 and { } known)
        {
            for (int round = 0; round < ReadNoiseRounds; round++)
            {
                best = With(known * known / Math.Max(best.Factor, 1e-12));
            }

            return best;
        }

        // A read noise that is given as zero leaves only a dark level.
        double darkest = points.Min(point => point.Mean);
        double highest = readNoise is null ? MostLevel : Math.Min(MostLevel, darkest);
        for (double level = LeastLevel; level < highest; level *= LevelRatio)
        {
            VarianceFit shifted = With(level - darkest);
            if (shifted.Misfit + Evidence < best.Misfit)
            {
                best = shifted with { Misfit = shifted.Misfit + Evidence };
            }
        }

        return best;
    }

    private static VarianceFit Of(NoisePoint[] points, Func<double, double> shape, double? factor)
    {
        double[] logs = [.. points.Select(point => Math.Log(point.Variance / Math.Max(shape(point.Mean), 1e-12)))];
        double centre = factor is { } known ? Math.Log(known) : LowerQuartile(logs);
        double misfit = 0;
        for (int round = 0; round < Reweightings; round++)
        {
            double pull = 0, total = 0;
            misfit = 0;
            for (int i = 0; i < points.Length; i++)
            {
                double error = logs[i] - centre;
                (double weight, double loss) = Weigh(points[i], error);
                pull += weight * error;
                total += weight;
                misfit += loss;
            }

            centre += factor is null ? pull / total : 0;
        }

        return new(Math.Exp(centre), misfit);
    }

    /// <summary>Huber's weight and loss. A bin of edges that lies above the fit gets Cauchy's, which are smaller still.</summary>
    private static (double Weight, double Loss) Weigh(NoisePoint point, double error)
    {
        double size = Math.Abs(error) * Math.Sqrt(point.Precision);
        if (error > 0 && !point.IsFlat)
        {
            double excess = 1 + size * size / 2;
            return (point.Precision * (1 / excess), 2 * Math.Log(excess));
        }

        return size < Threshold ? (point.Precision, size * size) : (point.Precision * (Threshold / size), 2 * Threshold * size - Threshold * Threshold);
    }

    private static double LowerQuartile(double[] values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted[values.Length / 4];
    }
}
