using System.Runtime.Intrinsics;

namespace Restore.Engine.Imaging.Speckle;

/// <summary>Between intensities and 10 log10 of them.</summary>
internal static class DecibelScale
{
    /// <summary>
    /// No measured level lies further from zero. Values are held within it, so that the square of an intensity fits a
    /// float.
    /// </summary>
    public const float Range = 180;

    private const float LogPerDecibel = 0.230258509f;

    /// <summary>Minus infinity is no data, as every infinity is.</summary>
    public static float ToIntensity(float decibels) =>
        float.IsFinite(decibels) ? MathF.Exp(LogPerDecibel * Math.Clamp(decibels, -Range, Range)) : float.NaN;

    public static Vector128<float> ToIntensity(Vector128<float> decibels) =>
        Vector128.Exp(LogPerDecibel * Vector128.ClampNative(decibels, Vector128.Create(-Range), Vector128.Create(Range)));

    public static Volume ToIntensity(Volume decibels) => new(decibels.Shape, Array.ConvertAll(decibels.Pixels, ToIntensity));

    public static double FromIntensity(double intensity) => Math.Max(Math.Log(Math.Max(intensity, 0)) / LogPerDecibel, -Range);

    /// <summary>Refuses decibels that are scaled, that have an undeclared mark for no data, or that come with a background.</summary>
    public static void Check(InputImages[] sample, RestoreOptions options)
    {
        foreach (InputImages crop in options.Decibels ? sample : [])
        {
            if (crop.Background is not null)
            {
                throw new InvalidInputException(OptionChecks.DecibelsWithLevels);
            }

            int index = Array.FindIndex(crop.Pixels.Pixels, pixel => float.IsFinite(pixel) && Math.Abs(pixel) > Range);
            if (index >= 0)
            {
                float value = crop.Pixels.Pixels[index];
                throw new InvalidInputException(
                    $"A pixel of {value} cannot be decibels, which lie within {Range} of 0. If it marks missing pixels, add --no-data {value}. "
                    + "If the values are scaled, convert them first.");
            }
        }
    }
}
