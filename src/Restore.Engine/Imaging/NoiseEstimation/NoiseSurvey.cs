using Restore.Engine.Imaging.Camera;

namespace Restore.Engine.Imaging.NoiseEstimation;

/// <summary>The noise's variance at one brightness, relative to the scene's scale.</summary>
/// <param name="Mean">The brightness.</param>
/// <param name="Variance">The variance.</param>
/// <param name="Precision">One over the variance of its logarithm.</param>
/// <param name="IsFlat">Whether the pixels showed no structure. If they did, sharp edges may have raised the variance.</param>
internal sealed record NoisePoint(double Mean, double Variance, double Precision, bool IsFlat = true);

/// <summary>What a sample shows of its noise: the variance at each brightness, darkest first, and the correlation of neighbours.</summary>
internal sealed record NoiseSurvey(NoisePoint[] Points, double CorrelationY = 0, double CorrelationX = 0)
{
    /// <summary>The PSF's stop band is blind to the scene, but tells the whole variance only of white noise. Blocks serve otherwise.</summary>
    public static NoiseSurvey Of(InputImages[] sample, RestoreOptions options, Levels levels, CancellationToken cancellation)
    {
        if (InStopBand(sample, options, levels, cancellation) is { Length: > 0 } white)
        {
            return new(white);
        }

        var blocks = new BlockSurvey(NoiseBlock.Of(sample, options, levels.Scale));
        NoisePoint[] points = blocks.Points.Length > 0 ? blocks.Points : [FromNeighbours(sample, options, levels)];
        return new(points, blocks.CorrelationY, blocks.CorrelationX);
    }

    /// <summary>Nothing if there is no stop band, or if the noise is not white.</summary>
    private static NoisePoint[] InStopBand(InputImages[] sample, RestoreOptions options, Levels levels, CancellationToken cancellation)
    {
        if (options.Psf is not { } psf || StopBand.Of(psf) is not { } band)
        {
            return [];
        }

        var survey = new StopBandSurvey(NoiseWindow.Of(sample, options, levels.Scale, band), band);
        (bool areCorrelated, bool areLopsided) = survey.Flattest();
        InputImages middle = sample[sample.Length / 2];
        bool isWhite = !areCorrelated || (areLopsided && ResidualTest.LeavesOnlyWhiteNoise(middle, options, levels, band, cancellation));
        return isWhite ? survey.Points() : [];
    }

    /// <summary>For an image too small or too sparse for blocks: the mean squared difference of successive pixels.</summary>
    private static NoisePoint FromNeighbours(InputImages[] sample, RestoreOptions options, Levels levels)
    {
        double HalfSquare(float a, float b) => Math.Pow((options.Signal(a) - options.Signal(b)) / levels.Scale, 2) / 2;
        IEnumerable<double> squares = sample.Select(crop => crop.Pixels.Pixels).SelectMany(pixels => pixels.Zip(pixels.Skip(1), HalfSquare));
        return new(levels.Mean / levels.Scale, Math.Max(squares.Where(double.IsFinite).DefaultIfEmpty().Average(), 1e-30), 1);
    }
}
