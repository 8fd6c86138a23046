using System.Runtime.CompilerServices;
using Restore.Engine.Imaging.Psfs;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Camera;

/// <summary>
/// Finds single pixels far brighter than the model allows. In unblurred speckle they are point scatterers, which smoothing
/// would erase. Under a blur they are hot pixels, as an unfinished run of an earlier release tells them.
/// </summary>
internal static class Outliers
{
    // Generous, so that a star somewhat sharper than the PSF is not taken for one.
    private const double BlurAllowance = 3, Deviations = 10;

    // Speckle passes this many deviations of its cube root once in a billion pixels.
    private const double SpeckleDeviations = 6;
    private const int Reach = 2;
    private const int RingPixels = 16;

    // Room for the noise in the mean of the surroundings.
    private const double RingAllowance = 1.3;

    // More hot pixels than these allow are the image itself, which is then sharper than the PSF.
    private const int FewHotPixels = 10;
    private const int PixelsPerHotPixel = 500;

    private const float LeastShareOfPeak = 0.05f;

    /// <summary>The indices of the outliers.</summary>
    public static List<int> Find(Recipe recipe, Volume image)
    {
        if (recipe.Options.Psf is { } psf)
        {
            return recipe.Options.SurveysCamera ? [] : HotPixels(recipe, image, psf);
        }

        return recipe.Noise.Model == NoiseModel.Gamma ? Scatterers(recipe, image) : [];
    }

    /// <summary>The image with the outliers as NaN. The one given is not changed.</summary>
    public static Volume Without(List<int> outliers, Volume image)
    {
        if (outliers.Count == 0)
        {
            return image;
        }

        float[] pixels = [.. image.Pixels];
        outliers.ForEach(index => pixels[index] = float.NaN);
        return new(image.Shape, pixels);
    }

    /// <summary>Tiles and frames give no count, so that all of them say the same.</summary>
    public static string? Warning(Recipe recipe, int hotPixels)
    {
        string count = recipe.TileGrid is null && !recipe.Faults.AreOfSeries ? $"{hotPixels}" : "Some";
        return hotPixels > 0
            ? $"{count} single pixels were too sharp to be light, and were left out as hot pixels. To keep them, add --hot-pixels none."
            : null;
    }

    [MethodImpl(Compilation.Hot)]
    private static List<int> HotPixels(Recipe recipe, Volume image, Volume psf)
    {
        (int depth, int height, int width) = image.Shape;
        float[] pixels = image.Pixels;
        float limit = (float)(BlurAllowance * Sharpness(PsfGrid.InFocus(psf)));
        float leastExcess = (float)Threshold(recipe, recipe.Typical);
        List<int> found = [];
        for (int row = 0; row < depth * height && float.IsFinite(limit); row++)
        {
            bool isInnerRow = row % height > 0 && row % height < height - 1;
            int end = isInnerRow ? (row + 1) * width - 1 : 0;
            for (int i = row * width + 1; i < end; i++)
            {
                float neighbours = pixels[i - 1] + pixels[i + 1] + (pixels[i - width] + pixels[i + width]);
                if (pixels[i] - neighbours / 4 > leastExcess && IsHot(recipe, image, i, limit, neighbours))
                {
                    found.Add(i);
                }
            }
        }

        return found.Count > FewHotPixels + image.Shape.Count / PixelsPerHotPixel ? [] : found;
    }

    private static bool IsHot(Recipe recipe, Volume image, int index, float limit, float neighbours)
    {
        // The dimmest pixel around stands for the sky, which no blur changes. Round a centred star only the corners show it.
        float sky = float.MaxValue;
        for (int k = 0; k < 9; k++)
        {
            float pixel = image.Pixels[index + (k / 3 - 1) * image.Shape.Width + k % 3 - 1];
            sky = pixel < sky ? pixel : sky;
        }

        float allowed = sky + limit * (neighbours - 4 * sky);
        return image.Pixels[index] - allowed > Threshold(recipe, Math.Max(recipe.Typical, recipe.Options.Signal(allowed)));
    }

    private static double Threshold(Recipe recipe, double level) =>
        Deviations * Math.Sqrt(recipe.Noise.Variance(level) + recipe.Noise.Gain * recipe.Noise.Gain);

    /// <summary>The most that a tap of the PSF, and so a blurred pixel, can be of the sum of its four neighbours.</summary>
    private static double Sharpness(Volume psf)
    {
        float peak = PsfGrid.Peak(psf).Value;
        (_, int height, int width) = psf.Shape;
        double most = 0;
        for (int i = 0; i < psf.Pixels.Length; i++)
        {
            if (psf.Pixels[i] > LeastShareOfPeak * peak)
            {
                (int y, int x) = Math.DivRem(i, width);
                float left = x > 0 ? psf.Pixels[i - 1] : 0;
                float right = x + 1 < width ? psf.Pixels[i + 1] : 0;
                float above = y > 0 ? psf.Pixels[i - width] : 0;
                float below = y + 1 < height ? psf.Pixels[i + width] : 0;
                most = Math.Max(most, psf.Pixels[i] / (double)(left + right + above + below));
            }
        }

        return most;
    }

    private static List<int> Scatterers(Recipe recipe, Volume image)
    {
        (int depth, int height, int width) = image.Shape;
        double looks = recipe.Noise.Looks;

        // Wilson and Hilferty's quantile.
        double ratio = RingAllowance * Math.Pow(1 - 1 / (9 * looks) + SpeckleDeviations / (3 * Math.Sqrt(looks)), 3);
        float At(int index) => recipe.Options.Signal(image.Pixels[index]);
        List<int> found = [];
        for (int row = 0; row < depth * height; row++)
        {
            if (row % height < Reach || row % height >= height - Reach)
            {
                continue;
            }

            for (int i = row * width + Reach; i < (row + 1) * width - Reach; i++)
            {
                // The ring two pixels out, since a scatterer spills into its nearest neighbours. Two of its 16 pixels rule most out.
                double bound = RingPixels * At(i) / ratio;
                double ring = At(i - Reach) + At(i + Reach);
                for (int k = -Reach; k <= Reach && ring < bound; k++)
                {
                    float topAndBottom = At(i - Reach * width + k) + At(i + Reach * width + k);
                    float sides = Math.Abs(k) == 1 ? At(i + k * width - Reach) + At(i + k * width + Reach) : 0;
                    ring += topAndBottom + sides;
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
