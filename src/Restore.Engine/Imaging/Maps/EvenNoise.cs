using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Maps;

/// <summary>Prepares a crop for measuring its noise, which is found in the fine detail of whole blocks.</summary>
internal static class EvenNoise
{
    // Up to this share of masked pixels, filling them lowers the deviation by no more than its error.
    private const double MostFilledShare = 0.1;

    /// <summary>
    /// The crop without the flat's grain, with the typical variance everywhere, and with scattered masked pixels
    /// filled.
    /// </summary>
    public static InputImages Of(InputImages crop, RestoreOptions options, MapScales scales)
    {
        if (!crop.HasMaps)
        {
            return crop;
        }

        var image = new Volume(crop.Shape, [.. crop.Pixels.Pixels]);
        float ceiling = (float)(options.Saturation ?? double.PositiveInfinity);
        if (NoiseMap.RelativeFlat(crop, scales) is { } flat)
        {
            RemoveGrain(image, flat, options, ceiling);
        }

        if (crop.Variance is { } variance)
        {
            Equalise(image, variance, (float)scales.Variance, ceiling);
        }

        FillScatteredGaps(image);
        return new(image, crop.Background);
    }

    [MethodImpl(Compilation.Hot)]
    private static void RemoveGrain(Volume image, Volume flat, RestoreOptions options, float ceiling)
    {
        float[] pixels = image.Pixels, smooth = LocalMeans.Of(LocalMeans.Of(flat)).Pixels;
        float level = (float)options.Background;
        for (int i = 0; i < pixels.Length; i++)
        {
            float light = (options.Signal(pixels[i]) - level) * (smooth[i] / flat.Pixels[i]);
            pixels[i] = pixels[i] < ceiling ? options.Pixel(level + light) : pixels[i];
        }
    }

    [MethodImpl(Compilation.Hot)]
    private static void Equalise(Volume image, Volume variance, float typical, float ceiling)
    {
        var precision =
            new Volume(image.Shape, Array.ConvertAll(variance.Pixels, value => NoiseMap.PrecisionOf(value, typical)));
        float[] pixels = image.Pixels, smooth = LocalMeans.Of(LocalMeans.Of(image, precision)).Pixels;
        for (int i = 0; i < pixels.Length; i++)
        {
            pixels[i] = pixels[i] < ceiling ? smooth[i] + (pixels[i] - smooth[i]) * MathF.Sqrt(precision.Pixels[i]) : pixels[i];
        }
    }

    private static void FillScatteredGaps(Volume image)
    {
        float[] pixels = image.Pixels;
        if (!Array.Exists(pixels, float.IsNaN))
        {
            return;
        }

        var gaps = new Volume(image.Shape, Array.ConvertAll(pixels, pixel => float.IsNaN(pixel) ? 1f : 0));
        float[] share = LocalMeans.Of(LocalMeans.Of(gaps)).Pixels, mean = LocalMeans.Of(image).Pixels;
        for (int i = 0; i < pixels.Length; i++)
        {
            pixels[i] = float.IsNaN(pixels[i]) && share[i] < MostFilledShare ? mean[i] : pixels[i];
        }
    }
}
