using Restore.Engine.Images;
using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Imaging.Stars;

/// <summary>What a star looks like under a 2-D PSF.</summary>
internal sealed class StarShape
{
    public const double FwhmInSigmas = 2.3548;

    // A point between pixels is shared among them, which takes up to this variance on each axis.
    private const double MostPointVariance = 0.25, MeanPointVariance = 1 / 6.0;
    private const double UsualSigma = 1.5, WideSigma = 1.9;
    private const int NarrowingRounds = 4;

    private const double FarInNears = 2.5;

    public StarShape(Volume psf)
    {
        Sigma = CoreSigma(psf);
        Taps = GaussianFilter.Taps(Sigma * Sigma);
        Near = Math.Max(1, Math.Sqrt(2) * Sigma);
        int room = 2 * (int)Math.Ceiling(Far + Taps.Length);
        Volume star = PsfGrid.Reframe(psf, new(psf.Shape.Height + room, psf.Shape.Width + room));
        GaussianFilter.Apply(star, Taps);
        int[] peak = PsfGrid.Peak(star).Index;
        PeakDown = peak[1] - star.Shape.Height / 2;
        PeakAcross = peak[2] - star.Shape.Width / 2;
        Pointedness = Falls.At(star, peak[1], peak[2], Near).Mean / Falls.At(star, peak[1], peak[2], Far).Mean;
    }

    /// <summary>That of the Gaussian with the same area at half its height.</summary>
    public double Sigma { get; }

    /// <summary>The filter that stars are sought through.</summary>
    public float[] Taps { get; }

    /// <summary>The distance at which a filtered star is steepest.</summary>
    public double Near { get; }

    /// <summary>The distance at which it has all but ended.</summary>
    public double Far => FarInNears * Near;

    /// <summary>Its fall to <see cref="Near"/> over that to <see cref="Far"/>. Anything wider has less.</summary>
    public double Pointedness { get; }

    /// <summary>How far its peak lies from the point, under a PSF that is not centred.</summary>
    public int PeakDown { get; }

    /// <inheritdoc cref="PeakDown"/>
    public int PeakAcross { get; }

    /// <summary>The variance that a restored star has on each axis, on average.</summary>
    public static double PointVariance(Volume psf) => Math.Max(SparedVariance(psf), MeanPointVariance);

    /// <summary>The blur between a star that has the spared variance and its image: Van Cittert's iteration, kept positive.</summary>
    /// <param name="psf">What is narrowed.</param>
    /// <param name="sharpest">The image's sharpest PSF, which decides by how much.</param>
    public static Volume Narrowed(Volume psf, Volume sharpest)
    {
        float side = (float)SparedVariance(sharpest) / 2;
        if (side == 0)
        {
            return psf;
        }

        Volume given = PsfGrid.Reframe(psf, new(psf.Shape.Height + 2, psf.Shape.Width + 2));
        float[] narrowed = [.. given.Pixels];
        for (int round = 0; round < NarrowingRounds; round++)
        {
            var widened = new Volume(given.Shape, [.. narrowed]);
            GaussianFilter.Apply(widened, [side, 1 - 2 * side, side]);
            for (int i = 0; i < narrowed.Length; i++)
            {
                narrowed[i] = Math.Max(0, narrowed[i] + given.Pixels[i] - widened.Pixels[i]);
            }
        }

        return PsfGrid.Normalise(new(given.Shape, narrowed));
    }

    /// <summary>The <see cref="Sigma"/> of a PSF, by a soft count, since few pixels lie above half the peak.</summary>
    public static double CoreSigma(Volume psf)
    {
        const double Softness = 0.4;
        float peak = PsfGrid.Peak(psf).Value;
        double area = psf.Pixels.Sum(tap => Math.Clamp(0.5 + (tap / peak - 0.5) / Softness, 0, 1));
        return 2 * Math.Sqrt(area / Math.PI) / FwhmInSigmas;
    }

    /// <summary>
    /// What is taken off the PSF, so that a star between pixels is not fitted too wide. An undersampled PSF has less to spare,
    /// and beside a wide one the difference is within the allowance for its error.
    /// </summary>
    private static double SparedVariance(Volume psf)
    {
        double sigma = CoreSigma(psf);
        double need = Math.Clamp((WideSigma - sigma) / (WideSigma - UsualSigma), 0, 1);
        return MostPointVariance * Math.Min(need, sigma * sigma);
    }
}
