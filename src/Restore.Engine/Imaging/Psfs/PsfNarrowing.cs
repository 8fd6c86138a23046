namespace Restore.Engine.Imaging.Psfs;

/// <summary>Takes a small blur out of a PSF by Richardson-Lucy's iteration, which keeps the sum and the centroid and gives no negative value.</summary>
internal static class PsfNarrowing
{
    /// <param name="psf">It is left as it is.</param>
    /// <param name="blurred">Makes a copy under the blur, which is symmetric.</param>
    /// <param name="iterations">How many.</param>
    public static Volume Without(Volume psf, Func<Volume, Volume> blurred, int iterations)
    {
        var narrow = new Volume(psf.Shape, [.. psf.Pixels]);
        for (int n = 0; n < iterations; n++)
        {
            Volume ratio = blurred(narrow);
            for (int i = 0; i < ratio.Pixels.Length; i++)
            {
                ratio.Pixels[i] = ratio.Pixels[i] > 0 ? psf.Pixels[i] / ratio.Pixels[i] : 0;
            }

            float[] correction = blurred(ratio).Pixels;
            for (int i = 0; i < correction.Length; i++)
            {
                narrow.Pixels[i] *= correction[i];
            }
        }

        return narrow;
    }
}
