using Restore.Engine.Imaging.Camera;

namespace Restore.Engine.Imaging.NoiseEstimation;

/// <summary>Tells Poisson, Gamma and Gaussian noise apart by how their variance grows with brightness, and fills in the levels not given.</summary>
internal static class NoiseEstimator
{
    // No image is taken to be cleaner than this, relative to its scale: float32 transforms are not.
    private const double LeastDeviation = 1e-4, LeastVariance = LeastDeviation * LeastDeviation;

    // Noise as faint as speckle of more looks than this is a camera's above its offset, unless that clearly does not fit.
    private const double MostPlainLooks = 30;
    private const double WeakEvidence = VarianceFit.Evidence / 2, StrongEvidence = 3 * VarianceFit.Evidence;

    // On an even ground, blocks differ in their mean only by chance, and skewed noise then seems to grow faster than it does.
    private const double LeastRange = 1.5;

    // Read noise takes the darkest pixel at most this far under the dark level, which stays under the mean even if some frames are blank.
    private const double PhotonsUnderDark = 5, ShareUnderDark = 0.9;

    // Whole numbers with a gain whose logarithm is within this of 0 are counts.
    private const double GainOfCounts = 0.2;
    private const double PeakednessOfStars = 2;

    /// <param name="survey">The variance at each brightness.</param>
    /// <param name="options">What is known.</param>
    /// <param name="levels">The scene's brightness.</param>
    /// <param name="findsFloor">Whether Poisson noise may get a read noise or a dark level that was not given.</param>
    public static Noise Estimate(NoiseSurvey survey, RestoreOptions options, Levels levels, bool findsFloor)
    {
        NoisePoint[] points = survey.Points;
        NoiseModel model = options.KnownNoise ?? Choose(points, levels);
        var noise = new Noise(model) { CorrelationY = survey.CorrelationY, CorrelationX = survey.CorrelationX };
        return noise.Model switch
        {
            NoiseModel.Gamma => noise with { Looks = options.Looks ?? Round(1 / Math.Max(VarianceFit.Gamma(points).Factor, LeastVariance)) },
            NoiseModel.Gaussian => noise with
            {
                Sigma = options.Sigma ?? Round(levels.Scale * Math.Max(Math.Sqrt(VarianceFit.Gaussian(points).Factor), LeastDeviation)),
            },
            NoiseModel.Poisson => WithCamera(noise, points, options, levels, findsFloor),
            _ => throw noise.UnknownModel(),
        };
    }

    /// <summary>Four significant digits, so that the printed value repeats the run exactly.</summary>
    public static double Round(double value) => double.Parse(value.ToString("G4", null), null);

    private static NoiseModel Choose(NoisePoint[] points, Levels levels)
    {
        var poisson = VarianceFit.Poisson(points);
        bool countsPhotons = levels.AreWhole && Math.Abs(Math.Log(poisson.Factor * levels.Scale)) < GainOfCounts;

        // Where only the sky could be measured, the objects on it most likely bring noise of their own.
        bool isOnlySky = points[^1].Mean * levels.Scale < levels.Mean + levels.Spread / 2;
        bool missesTheLight = isOnlySky && levels is { Least: > 0, Peakedness: > PeakednessOfStars };
        double poissonPenalty = countsPhotons || missesTheLight ? -VarianceFit.Evidence : WeakEvidence;
        if (levels.Least >= 0 && IsSpeckle(Array.FindAll(points, point => point.IsFlat), poissonPenalty))
        {
            return NoiseModel.Gamma;
        }

        return poisson.Misfit + poissonPenalty < VarianceFit.Gaussian(points).Misfit ? NoiseModel.Poisson : NoiseModel.Gaussian;
    }

    /// <summary>Structure grows with brightness as speckle does, so only points that show none may speak for it.</summary>
    private static bool IsSpeckle(NoisePoint[] flat, double poissonPenalty)
    {
        if (flat.Length == 0)
        {
            return false;
        }

        var gamma = VarianceFit.Gamma(flat);

        // Poisson's handicap against Gaussian noise is no evidence of speckle.
        double bestOther = Math.Min(VarianceFit.Poisson(flat).Misfit + Math.Min(poissonPenalty, 0), VarianceFit.Gaussian(flat).Misfit);
        bool isPlain = gamma.Factor > 1 / MostPlainLooks && flat[^1].Mean > LeastRange * flat[0].Mean;
        return gamma.Misfit + (isPlain ? WeakEvidence : StrongEvidence) < bestOther;
    }

    /// <summary>Adds the gain, the read noise and the dark level.</summary>
    private static Noise WithCamera(Noise noise, NoisePoint[] points, RestoreOptions options, Levels levels, bool findsFloor)
    {
        double scale = levels.Scale;
        double? knownReadNoise = options.ReadNoise / scale;
        VarianceFit Free() => findsFloor || knownReadNoise > 0 ? VarianceFit.Poisson(points, null, knownReadNoise) : VarianceFit.PlainPoisson(points);
        double gain = options.Gain ?? Round(scale * Math.Max(Free().Factor, LeastVariance));

        // The floor is fitted again for the rounded gain, as it will be when that gain is given.
        double shift = findsFloor ? VarianceFit.Poisson(points, gain / scale, knownReadNoise).Shift * scale : 0;
        double highestDark = levels.Least + Math.Min(PhotonsUnderDark * gain, ShareUnderDark * (levels.Mean - levels.Least));
        return noise with
        {
            Gain = gain,
            ReadNoise = options.ReadNoise ?? Round(Math.Sqrt(gain * Math.Max(shift, 0))),
            DarkLevel = Math.Max(0, Math.Min(-shift, highestDark)),
        };
    }
}
