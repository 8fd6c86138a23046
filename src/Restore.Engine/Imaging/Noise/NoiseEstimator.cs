namespace Restore.Engine;

/// <summary>Tells Poisson, Gamma and Gaussian noise apart by how their variance grows with brightness, and fills in the levels not given.</summary>
internal static class NoiseEstimator
{
    // No image is taken to be cleaner than this, relative to its scale: float32 transforms are not.
    private const double LeastDeviation = 1e-4;

    // How much better, in units of chi-squared, a model must fit to justify a second parameter.
    private const double Evidence = 8;
    private const double MostPlainLooks = 100;

    /// <param name="sample">Crops of the scene.</param>
    /// <param name="options">What is known.</param>
    /// <param name="levels">The scene's brightness.</param>
    /// <param name="findsFloor">Whether Poisson noise may get a read noise or a dark level that was not given.</param>
    public static Noise Estimate(Exposure[] sample, RestoreOptions options, Levels levels, bool findsFloor)
    {
        double scale = levels.Scale;
        var survey = new NoiseSurvey(NoiseBlock.Of(sample, options, scale));
        NoisePoint[] points = survey.Points.Length > 0 ? survey.Points : [FromNeighbours(sample, options, levels)];
        Fit gaussian = Fit.Of(points, _ => 1), gamma = Fit.Of(points, mean => mean * mean);
        Fit poisson = Poisson(points, options.Gain / scale, options.ReadNoise / scale).Fit;
        NoiseModel model = options.KnownNoise ?? Choose(gaussian, poisson, IsPlausibleSpeckle(gamma, points) ? gamma : new(0, double.PositiveInfinity), levels, countsPhotons: levels.AreWhole && Math.Abs(Math.Log(poisson.Factor * scale)) < 0.2);
        var noise = new Noise(model) { CorrelationY = survey.CorrelationY, CorrelationX = survey.CorrelationX };
        if (model != NoiseModel.Poisson)
        {
            return model == NoiseModel.Gamma
                ? noise with { Looks = options.Looks ?? Round(1 / Math.Max(gamma.Factor, LeastDeviation * LeastDeviation)) }
                : noise with { Sigma = options.Sigma ?? Round(scale * Math.Max(Math.Sqrt(gaussian.Factor), LeastDeviation)) };
        }

        // The floor is fitted again for the rounded gain, as it will be when that gain is given.
        double gain = options.Gain ?? Round(scale * Math.Max((findsFloor || options.ReadNoise > 0 ? poisson : Fit.Of(points, mean => mean)).Factor, LeastDeviation * LeastDeviation));
        double shift = findsFloor ? Poisson(points, gain / scale, options.ReadNoise / scale).Shift * scale : 0;
        return noise with { Gain = gain, ReadNoise = options.ReadNoise ?? Round(Math.Sqrt(gain * Math.Max(shift, 0))), DarkLevel = Math.Max(0, Math.Min(-shift, levels.Least)) };
    }

    /// <summary>Four significant digits, so that the printed value repeats the run exactly.</summary>
    public static double Round(double value) => double.Parse(value.ToString("G4", null), null);

    /// <summary>Over a narrow range of brightness, faint noise above a camera's offset fits speckle of very many looks as well.</summary>
    private static bool IsPlausibleSpeckle(Fit gamma, NoisePoint[] points) =>
        gamma.Factor > 1 / MostPlainLooks || points[points.Length * 3 / 4].Mean > 2 * points[0].Mean;

    private static NoiseModel Choose(Fit gaussian, Fit poisson, Fit gamma, Levels levels, bool countsPhotons)
    {
        double asPoisson = poisson.Misfit + (countsPhotons ? -Evidence : Evidence / 2);
        return levels.Least >= 0 && gamma.Misfit + Evidence / 2 < Math.Min(asPoisson, gaussian.Misfit) ? NoiseModel.Gamma
            : asPoisson < gaussian.Misfit ? NoiseModel.Poisson
            : NoiseModel.Gaussian;
    }

    /// <summary>Fits variance = gain (mean + shift). A positive shift is read noise, and a negative one a dark level.</summary>
    private static (Fit Fit, double Shift) Poisson(NoisePoint[] points, double? gain, double? readNoise)
    {
        (Fit Fit, double Shift) With(double shift) => (Fit.Of(points, mean => mean + shift, gain), shift);
        var best = With(0);
        if (readNoise > 0)
        {
            for (int round = 0; round < 20; round++)
            {
                best = With(readNoise.Value * readNoise.Value / Math.Max(best.Fit.Factor, 1e-12));
            }

            return best;
        }

        // The darkest point's mean plus the shift runs over several decades.
        double darkest = points.Min(point => point.Mean);
        for (double level = 1e-3; level < 30 && (readNoise is null || level < darkest); level *= 1.1)
        {
            (Fit fit, double shift) = With(level - darkest);
            best = fit.Misfit + Evidence < best.Fit.Misfit ? (fit with { Misfit = fit.Misfit + Evidence }, shift) : best;
        }

        return best;
    }

    /// <summary>For an image too small or too sparse for blocks: the mean squared difference of successive pixels.</summary>
    private static NoisePoint FromNeighbours(Exposure[] sample, RestoreOptions options, Levels levels)
    {
        double[] squares = [.. sample.SelectMany(crop => crop.Pixels.Pixels.Zip(crop.Pixels.Pixels.Skip(1), (a, b) =>
            Math.Pow((options.Signal(a) - options.Signal(b)) / levels.Scale, 2) / 2)).Where(double.IsFinite)];
        return new(levels.Mean / levels.Scale, Math.Max(squares.DefaultIfEmpty().Average(), 1e-30), 1);
    }

    /// <summary>variance = Factor shape(mean), fitted on logarithms.</summary>
    private sealed record Fit(double Factor, double Misfit)
    {
        public static Fit Of(NoisePoint[] points, Func<double, double> shape, double? known = null)
        {
            double[] logs = [.. points.Select(point => Math.Log(point.Variance / Math.Max(shape(point.Mean), 1e-12)))];
            double centre = known is { } factor ? Math.Log(factor) : LowerQuartile(logs), misfit = 0;

            // Huber's weights keep one bin from deciding the fit. A bin of edges that lies above it counts for even less.
            for (int round = 0; round < 5; round++)
            {
                double pull = 0, total = 0;
                misfit = 0;
                for (int i = 0; i < points.Length; i++)
                {
                    double error = logs[i] - centre, size = Math.Abs(error) * Math.Sqrt(points[i].Precision);
                    bool excused = error > 0 && !points[i].IsFlat;
                    double weight = points[i].Precision * (excused ? 1 / (1 + size * size / 2) : Math.Min(1, 1.5 / size));
                    (pull, total) = (pull + weight * error, total + weight);
                    misfit += excused ? 2 * Math.Log(1 + size * size / 2) : size < 1.5 ? size * size : 3 * size - 2.25;
                }

                centre += known is null ? pull / total : 0;
            }

            return new(Math.Exp(centre), misfit);
        }

        private static double LowerQuartile(double[] logs)
        {
            double[] sorted = [.. logs];
            Array.Sort(sorted);
            return sorted[logs.Length / 4];
        }
    }
}
