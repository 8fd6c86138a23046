namespace Restore.Engine;

/// <summary>Tells Poisson, Gamma and Gaussian noise apart by how their variance grows with brightness, and fills in the levels not given.</summary>
internal static class NoiseEstimator
{
    // No image is taken to be cleaner than this, relative to its scale: float32 transforms are not.
    private const double LeastDeviation = 1e-4;

    // How much better, in units of chi-squared, a model must fit to justify a second parameter.
    private const double Evidence = 8;

    // Noise as faint as speckle of more looks than this is a camera's above its offset, unless that clearly does not fit.
    private const double MostPlainLooks = 30, StrongEvidence = 3 * Evidence;

    // Read noise takes the darkest pixel at most this far under the dark level, which stays under the mean even if some frames are blank.
    private const double PhotonsUnderDark = 5, ShareUnderDark = 0.9;

    /// <param name="sample">Crops of the scene.</param>
    /// <param name="options">What is known.</param>
    /// <param name="levels">The scene's brightness.</param>
    /// <param name="findsFloor">Whether Poisson noise may get a read noise or a dark level that was not given.</param>
    /// <param name="cancellation">Ends the fit that a doubtful scene needs.</param>
    public static Noise Estimate(Exposure[] sample, RestoreOptions options, Levels levels, bool findsFloor, CancellationToken cancellation)
    {
        double scale = levels.Scale;
        (NoisePoint[] points, double correlationY, double correlationX) = Measure(sample, options, levels, cancellation);
        Fit gaussian = Fit.Of(points, _ => 1), gamma = Fit.Of(points, mean => mean * mean);
        Fit poisson = Poisson(points, options.Gain / scale, options.ReadNoise / scale).Fit;
        NoiseModel model = options.KnownNoise ?? Choose(points, gaussian, poisson, levels);
        var noise = new Noise(model) { CorrelationY = correlationY, CorrelationX = correlationX };
        if (model != NoiseModel.Poisson)
        {
            return model == NoiseModel.Gamma
                ? noise with { Looks = options.Looks ?? Round(1 / Math.Max(gamma.Factor, LeastDeviation * LeastDeviation)) }
                : noise with { Sigma = options.Sigma ?? Round(scale * Math.Max(Math.Sqrt(gaussian.Factor), LeastDeviation)) };
        }

        // The floor is fitted again for the rounded gain, as it will be when that gain is given.
        double gain = options.Gain ?? Round(scale * Math.Max((findsFloor || options.ReadNoise > 0 ? poisson : Fit.Of(points, mean => mean)).Factor, LeastDeviation * LeastDeviation));
        double shift = findsFloor ? Poisson(points, gain / scale, options.ReadNoise / scale).Shift * scale : 0;
        double readNoise = options.ReadNoise ?? Round(Math.Sqrt(gain * Math.Max(shift, 0)));
        double darkLevel = Math.Max(0, Math.Min(-shift, levels.Least + Math.Min(PhotonsUnderDark * gain, ShareUnderDark * (levels.Mean - levels.Least))));
        return noise with { Gain = gain, ReadNoise = readNoise, DarkLevel = darkLevel };
    }

    /// <summary>Four significant digits, so that the printed value repeats the run exactly.</summary>
    public static double Round(double value) => double.Parse(value.ToString("G4", null), null);

    /// <summary>The PSF's stop band is blind to the scene, but tells the whole variance only of white noise. Blocks serve otherwise.</summary>
    private static (NoisePoint[] Points, double CorrelationY, double CorrelationX) Measure(
        Exposure[] sample, RestoreOptions options, Levels levels, CancellationToken cancellation)
    {
        if (options.Psf is { } psf && StopBand.Of(psf) is { } band)
        {
            var survey = new StopBandSurvey(NoiseWindow.Of(sample, options, levels.Scale, band), band);
            (bool areCorrelated, bool areLopsided) = survey.Flattest();
            bool isWhite = !areCorrelated || (areLopsided && ResidualTest.LeavesOnlyWhiteNoise(sample[sample.Length / 2], options, levels, band, cancellation));
            if (isWhite && survey.Points() is { Length: > 0 } white)
            {
                return (white, 0, 0);
            }
        }

        var blocks = new BlockSurvey(NoiseBlock.Of(sample, options, levels.Scale));
        return (blocks.Points.Length > 0 ? blocks.Points : [FromNeighbours(sample, options, levels)], blocks.CorrelationY, blocks.CorrelationX);
    }

    private static NoiseModel Choose(NoisePoint[] points, Fit gaussian, Fit poisson, Levels levels)
    {
        bool countsPhotons = levels.AreWhole && Math.Abs(Math.Log(poisson.Factor * levels.Scale)) < 0.2;

        // Where only the sky could be measured, the objects on it most likely bring noise of their own.
        bool missesTheLight = levels.Least > 0 && points[^1].Mean * levels.Scale < levels.Mean + levels.Spread / 2 && levels.Peakedness > 2;
        double poissonPenalty = countsPhotons || missesTheLight ? -Evidence : Evidence / 2;
        if (levels.Least >= 0 && IsSpeckle(Array.FindAll(points, point => point.IsFlat), poissonPenalty))
        {
            return NoiseModel.Gamma;
        }

        return poisson.Misfit + poissonPenalty < gaussian.Misfit ? NoiseModel.Poisson : NoiseModel.Gaussian;
    }

    /// <summary>Structure grows with brightness as speckle does, so only points that show none may speak for it.</summary>
    private static bool IsSpeckle(NoisePoint[] flat, double poissonPenalty)
    {
        if (flat.Length == 0)
        {
            return false;
        }

        Fit gamma = Fit.Of(flat, mean => mean * mean);
        double bestOther = Math.Min(Poisson(flat, null, null).Fit.Misfit + poissonPenalty, Fit.Of(flat, _ => 1).Misfit);
        return gamma.Misfit + (gamma.Factor > 1 / MostPlainLooks ? Evidence / 2 : StrongEvidence) < bestOther;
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
