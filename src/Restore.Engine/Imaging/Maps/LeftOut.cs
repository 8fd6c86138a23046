using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Maps;

/// <summary>Turns the pixels that a mask, a variance or a flat rules out into NaN. The images given are not changed.</summary>
internal static class LeftOut
{
    // A pixel with 10,000 times the typical noise says nothing, and often holds rubbish.
    public const double LeastRelativeFlat = 1e-4;
    private const double MostRelativeVariance = 1e8;

    /// <summary>The pixels with no data: those whose variance or flat is not a positive number.</summary>
    public static Volume Gaps(InputImages inputs)
    {
        if (!inputs.HasNoiseMap)
        {
            return inputs.Pixels;
        }

        Volume pixels = Copy(inputs.Pixels);
        KeepWithin(pixels, inputs.Variance, float.Epsilon, float.MaxValue);
        KeepWithin(pixels, inputs.Flat, float.Epsilon, float.MaxValue);
        return pixels;
    }

    /// <summary>
    /// All that are not fitted: the gaps, the masked pixels and, once the scales are known, those that count for
    /// nothing.
    /// </summary>
    public static InputImages Unfitted(InputImages inputs, MapScales? scales)
    {
        if (!inputs.HasMaps)
        {
            return inputs;
        }

        double mostVariance = Math.Min(MostRelativeVariance * scales?.Variance ?? float.MaxValue, float.MaxValue);
        double leastFlat = Math.Max(LeastRelativeFlat * scales?.Flat ?? 0, float.Epsilon);
        Volume pixels = Copy(inputs.Pixels);
        KeepWithin(pixels, inputs.Variance, float.Epsilon, (float)mostVariance);
        KeepWithin(pixels, inputs.Flat, (float)leastFlat, float.MaxValue);
        KeepWithin(pixels, inputs.Mask, 0, 0);
        return inputs with { Pixels = pixels };
    }

    private static Volume Copy(Volume image) => new(image.Shape, [.. image.Pixels]);

    [MethodImpl(Compilation.Hot)]
    private static void KeepWithin(Volume image, Volume? map, float least, float most)
    {
        float[] pixels = image.Pixels, values = map?.Pixels ?? [];
        for (int i = 0; i < values.Length; i++)
        {
            pixels[i] = values[i] >= least && values[i] <= most ? pixels[i] : float.NaN;
        }
    }
}
