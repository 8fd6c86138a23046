namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>How much room an open boundary needs round the frame, on both sides together.</summary>
internal static class Margins
{
    private const double SharedLight = 0.01;

    // A smaller saving is not worth an approximation.
    private const int LeastSaving = 16;

    /// <summary>Every pixel that the blur carries into the frame has a place of its own.</summary>
    public static Shape Whole(Volume? psf) => Shape.From(axis => (psf?.Shape[axis] ?? 1) - 1);

    /// <summary>
    /// Under a PSF with long, faint wings, opposite sides share the far part of the margin, from which at most
    /// a hundredth of the light comes. No pixel of the frame ever reaches the opposite edge.
    /// </summary>
    public static Shape Needed(Volume? psf)
    {
        Shape whole = Whole(psf);
        if (psf is null || Math.Max(whole.Depth, Math.Max(whole.Height, whole.Width)) < 2 * LeastSaving)
        {
            return whole;
        }

        double[][] profiles = [new double[psf.Shape.Depth], new double[psf.Shape.Height], new double[psf.Shape.Width]];
        for (int row = 0; row < psf.Shape.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, psf.Shape.Height);
            ReadOnlySpan<float> taps = psf.Row(z, y);
            double[] alongX = profiles[2];
            double sum = 0;
            for (int x = 0; x < taps.Length; x++)
            {
                sum += taps[x];
                alongX[x] += taps[x];
            }

            profiles[0][z] += sum;
            profiles[1][y] += sum;
        }

        return Shape.From(axis =>
        {
            int saved = 2 * FaintTaps(profiles[axis]);
            return saved >= LeastSaving ? Math.Max(whole[axis] - saved, psf.Shape[axis] / 2) : whole[axis];
        });
    }

    /// <summary>How many taps at each end hold no more than the shared light.</summary>
    private static int FaintTaps(double[] profile)
    {
        int taps = 0;
        double first = profile[0];
        double last = profile[^1];
        while (Math.Max(first, last) <= SharedLight && 2 * taps + 2 < profile.Length)
        {
            taps++;
            first += profile[taps];
            last += profile[^(taps + 1)];
        }

        return taps;
    }
}
