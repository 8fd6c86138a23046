using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.NoiseEstimation;

/// <summary>
/// Tells crowded spots from speckle whose neighbours are correlated, which look alike. A blurred image can fit
/// the spots down to the white noise of the stop band, and cannot fit the zeros between speckles.
/// </summary>
internal static class ResidualTest
{
    private const int Iterations = 40;

    // Room for a PSF that is a few percent off. Speckle leaves some tens of times more.
    private const double MostOverWhite = 4;

    public static bool LeavesOnlyWhiteNoise(
        InputImages crop, RestoreOptions options, Levels levels, StopBand band, CancellationToken cancellation)
    {
        // One slice is enough, under the PSF's slice in focus: what comes from the others is smoother.
        crop = crop.Crop(new(crop.Shape.Depth / 2, 0, 0, new(crop.Shape.Height, crop.Shape.Width)));
        options = options with { Psf = PsfGrid.Normalise(PsfGrid.InFocus(options.Psf!)) };
        float[] white = Array.ConvertAll(NoiseWindow.Of([crop], options, levels.Scale, band), window => window.Energy);
        IEnumerable<float> misses = Residual(crop, options, levels, cancellation).Pixels.Where(miss => miss != 0);
        float[] left = [.. misses.Select(miss => (float)Math.Pow(miss / levels.Scale, 2))];
        return Median(left) <= MostOverWhite * Median(white);
    }

    /// <summary>On the CPU, so that every device finds the same noise.</summary>
    private static Volume Residual(InputImages crop, RestoreOptions options, Levels levels, CancellationToken cancellation)
    {
        var plain = new RestoreOptions { Psf = options.Psf, Offset = options.Offset, Saturation = options.Saturation };
        Recipe lucy = new Recipe(plain, new(NoiseModel.Gaussian) { Sigma = levels.Scale }, levels) { Margin = Margins.Needed(options.Psf) }
            .With(MethodTable.FastLucy, Prior.None).WithStop(Iterations, 0);
        using Backend backend = Backend.Open("cpu", 1);
        using var run = new Reconstruction(lucy, new(crop.Pixels), backend);
        run.Solve(new(Cancellation: cancellation), "");
        return run.Residual();
    }

    private static float Median(float[] values)
    {
        Array.Sort(values);
        return values.Length > 0 ? values[values.Length / 2] : 0;
    }
}
