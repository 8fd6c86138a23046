namespace Restore.Engine;

/// <summary>
/// Finds single pixels far brighter than the model allows. Under a blur they are hot pixels or cosmic rays, which
/// would ring. In unblurred speckle they are point scatterers, which smoothing would erase.
/// </summary>
internal static class Outliers
{
    // Generous, so that a star somewhat sharper than the PSF is not taken for one.
    private const double BlurAllowance = 3, Deviations = 10;

    // Speckle passes this many deviations of its cube root once in a billion pixels.
    private const double SpeckleDeviations = 6;
    private const int Reach = 2;

    /// <summary>The exposure with its outliers as NaN, and their indices. The pixels given are not changed.</summary>
    public static (Exposure Cleaned, List<int> Found) Remove(Recipe recipe, Exposure exposure)
    {
        Volume image = exposure.Pixels;
        List<int> found = recipe.Options.Psf is { } psf ? HotPixels(recipe, image, psf) : recipe.Noise.Model == NoiseModel.Gamma ? Scatterers(recipe, image) : [];
        if (found.Count == 0)
        {
            return (exposure, found);
        }

        float[] pixels = [.. image.Pixels];
        found.ForEach(index => pixels[index] = float.NaN);
        return (exposure with { Pixels = new(image.Shape, pixels) }, found);
    }

    private static List<int> HotPixels(Recipe recipe, Volume image, Volume psf)
    {
        (int depth, int height, int width) = image.Shape;
        float[] pixels = image.Pixels;
        float limit = (float)(BlurAllowance * Sharpness(psf));
        List<int> found = [];
        for (int row = 0; row < depth * height && float.IsFinite(limit); row++)
        {
            for (int i = row * width + 1; row % height > 0 && row % height < height - 1 && i < (row + 1) * width - 1; i++)
            {
                // The dimmest neighbour stands for the sky, which no blur changes.
                float left = pixels[i - 1], right = pixels[i + 1], above = pixels[i - width], below = pixels[i + width];
                float sky = MathF.Min(MathF.Min(left, right), MathF.Min(above, below)), sum = left + right + above + below;
                float excess = pixels[i] - sky - limit * (sum - 4 * sky);
                if (excess > 0 && excess > Deviations * Math.Sqrt(recipe.Noise.Variance(Math.Max(recipe.Typical, recipe.Options.Signal(pixels[i] - excess))) + recipe.Noise.Gain * recipe.Noise.Gain))
                {
                    found.Add(i);
                }
            }
        }

        // So many are the image itself, which is then sharper than the PSF.
        return found.Count > 10 + image.Shape.Count / 500 ? [] : found;
    }

    /// <summary>The most that a tap of the PSF, and so a blurred pixel, can be of the sum of its four neighbours.</summary>
    private static double Sharpness(Volume psf)
    {
        (float peak, _) = PsfGrid.Peak(psf);
        (int depth, int height, int width) = psf.Shape;
        double most = 0;
        for (int i = 0; i < depth * height * width; i++)
        {
            if (psf.Pixels[i] > 0.05f * peak)
            {
                (int y, int x) = (i / width % height, i % width);
                most = Math.Max(most, psf.Pixels[i] / (double)((x > 0 ? psf.Pixels[i - 1] : 0) + (x + 1 < width ? psf.Pixels[i + 1] : 0)
                    + (y > 0 ? psf.Pixels[i - width] : 0) + (y + 1 < height ? psf.Pixels[i + width] : 0)));
            }
        }

        return most;
    }

    private static List<int> Scatterers(Recipe recipe, Volume image)
    {
        (int depth, int height, int width) = image.Shape;
        double looks = recipe.Noise.Looks;

        // Wilson and Hilferty's quantile, with room for the noise in the mean of the surroundings.
        double ratio = 1.3 * Math.Pow(1 - 1 / (9 * looks) + SpeckleDeviations / (3 * Math.Sqrt(looks)), 3);
        float At(int index) => recipe.Options.Signal(image.Pixels[index]);
        List<int> found = [];
        for (int row = 0; row < depth * height; row++)
        {
            for (int i = row * width + Reach; row % height >= Reach && row % height < height - Reach && i < (row + 1) * width - Reach; i++)
            {
                // The ring two pixels out, since a scatterer spills into its nearest neighbours. Two of its 16 pixels rule most out.
                double bound = 16 * At(i) / ratio, ring = At(i - Reach) + At(i + Reach);
                for (int k = -Reach; k <= Reach && ring < bound; k++)
                {
                    ring += At(i - Reach * width + k) + At(i + Reach * width + k) + (Math.Abs(k) == 1 ? At(i + k * width - Reach) + At(i + k * width + Reach) : 0);
                }

                if (ring < bound && ring > 0)
                {
                    found.Add(i);
                }
            }
        }

        return found;
    }
}
