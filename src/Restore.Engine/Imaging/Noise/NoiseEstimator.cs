namespace Restore.Engine;

/// <summary>Tells Poisson, Gamma and Gaussian noise apart by how their variance grows with brightness, and fills in the levels not given.</summary>
internal static class NoiseEstimator
{
    // No image is taken to be cleaner than this, relative to its scale: float32 transforms are not.
    private const double LeastDeviation = 1e-4;

    // How much better, in units of chi-squared, a model must fit to justify a second parameter.
    private const double Evidence = 8;

    /// <param name="sample">Crops of the scene.</param>
    /// <param name="options">What is known.</param>
    /// <param name="levels">The scene's brightness.</param>
    /// <param name="findsReadNoise">Whether Poisson noise may get a read noise that was not given.</param>
    public static Noise Estimate(Exposure[] sample, RestoreOptions options, Levels levels, bool findsReadNoise)
    {
        double scale = levels.Scale;
        var survey = new NoiseSurvey(NoiseBlock.Of(sample, options, scale));
        NoisePoint[] points = survey.Points.Length > 0 ? survey.Points : [FromNeighbours(sample, options, levels)];
        Knob.Log(string.Join(" ", points.Select(p => $"({p.Mean * scale:G3},{p.Variance * scale * scale:G3},{p.Precision:F0})")));
        Fit gaussian = Fit.Of(points, _ => 1), gamma = Fit.Of(points, mean => mean * mean);
        (Fit poisson, double shift) = Poisson(points, options, scale, findsReadNoise);
        double gain = poisson.Factor * scale;
        NoiseModel model = options.KnownNoise ?? Choose(gaussian, poisson, gamma, levels, countsPhotons: levels.AreWhole && Math.Abs(Math.Log(gain)) < 0.2);
        Knob.Log($"gauss {gaussian} poisson {poisson} {shift} gamma {gamma}");
        gain = options.Gain ?? Round(Math.Max(gain, LeastDeviation * LeastDeviation * scale));
        var noise = new Noise(model) { CorrelationY = survey.CorrelationY, CorrelationX = survey.CorrelationX };
        return model switch
        {
            NoiseModel.Poisson => noise with { Gain = gain, ReadNoise = options.ReadNoise ?? Round(Math.Sqrt(gain * shift * scale)) },
            NoiseModel.Gamma => noise with { Looks = options.Looks ?? Round(1 / Math.Max(gamma.Factor, LeastDeviation * LeastDeviation)) },
            _ => noise with { Sigma = options.Sigma ?? Round(scale * Math.Max(Math.Sqrt(gaussian.Factor), LeastDeviation)) },
        };
    }

    /// <summary>Four significant digits, so that the printed value repeats the run exactly.</summary>
    public static double Round(double value) => double.Parse(value.ToString("G4", null), null);

    private static NoiseModel Choose(Fit gaussian, Fit poisson, Fit gamma, Levels levels, bool countsPhotons)
    {
        double asPoisson = poisson.Misfit + (countsPhotons ? -Evidence : Evidence / 2);
        return levels.Least >= 0 && gamma.Misfit + Evidence / 2 < Math.Min(asPoisson, gaussian.Misfit) ? NoiseModel.Gamma
            : asPoisson < gaussian.Misfit ? NoiseModel.Poisson
            : NoiseModel.Gaussian;
    }

    /// <summary>Fits variance = gain (mean + shift), where shift is the read noise's variance over the gain.</summary>
    private static (Fit Fit, double Shift) Poisson(NoisePoint[] points, RestoreOptions options, double scale, bool findsReadNoise)
    {
        Fit With(double shift) => Fit.Of(points, mean => mean + shift, options.Gain / scale);
        (Fit Fit, double Shift) best = (With(0), 0);
        if (options.ReadNoise is { } read)
        {
            for (int round = 0; round < 20 && read > 0; round++)
            {
                double shift = read * read / (scale * scale * Math.Max(best.Fit.Factor, 1e-12));
                best = (With(shift), shift);
            }

            return best;
        }

        for (double shift = 1e-3; findsReadNoise && shift < 30; shift *= 1.15)
        {
            Fit fit = With(shift);
            fit = fit with { Misfit = fit.Misfit + Evidence };
            best = fit.Misfit < best.Fit.Misfit ? (fit, shift) : best;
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
            double centre = known is { } factor ? Math.Log(factor) : Median(logs, points), misfit = 0;

            // Huber's weights keep one textured bin from deciding the fit.
            for (int round = 0; round < 5; round++)
            {
                double pull = 0, total = 0;
                misfit = 0;
                for (int i = 0; i < points.Length; i++)
                {
                    double error = logs[i] - centre, size = Math.Abs(error) * Math.Sqrt(points[i].Precision);
                    double weight = points[i].Precision * Math.Min(1, 1.5 / size);
                    (pull, total) = (pull + weight * error, total + weight);
                    misfit += size < 1.5 ? size * size : 3 * size - 2.25;
                }

                centre += known is null ? pull / total : 0;
            }

            return new(Math.Exp(centre), misfit);
        }

        private static double Median(double[] logs, NoisePoint[] points)
        {
            double[] sorted = [.. logs];
            Array.Sort(sorted);
            return sorted[points.Length / 2];
        }
    }
}
