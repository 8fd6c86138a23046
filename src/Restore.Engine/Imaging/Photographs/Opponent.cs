using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Photographs;

/// <summary>
/// Red, green and blue as their mean, the luminance, and two orthonormal differences, the chromas. A photograph has most of its
/// detail in the luminance, and two thirds of its noise in the chromas.
/// </summary>
internal static class Opponent
{
    public const int Channels = 3;

    private const float RootOfHalf = 0.70710678f, RootOfSixth = 0.40824829f;

    public static InputImages Luminance(InputImages[] colours)
    {
        Volume? MeanOf(Func<InputImages, Volume?> part) =>
            part(colours[0]) is null ? null : Luminance([.. colours.Select(each => part(each)!)]);
        return new(MeanOf(each => each.Pixels)!, MeanOf(each => each.Background), MeanOf(each => each.Start))
        {
            Variance = MeanOf(each => each.Variance),
            Mask = MeanOf(each => each.Mask),
            Flat = MeanOf(each => each.Flat),
            Origin = colours[0].Origin,
        };
    }

    /// <summary>Three equal values give just that value, so a pixel that is saturated in all stays saturated.</summary>
    [MethodImpl(Compilation.Hot)]
    public static Volume Luminance(Volume[] colours)
    {
        var mean = new Volume(colours[0].Shape);
        float[] red = colours[0].Pixels, green = colours[1].Pixels, blue = colours[2].Pixels;
        for (int i = 0; i < red.Length; i++)
        {
            mean.Pixels[i] = green[i] + (red[i] - green[i] + (blue[i] - green[i])) * (1f / Channels);
        }

        return mean;
    }

    [MethodImpl(Compilation.Hot)]
    public static Volume[] Chromas(Volume[] colours)
    {
        Volume redToBlue = new(colours[0].Shape), purpleToGreen = new(colours[0].Shape);
        float[] red = colours[0].Pixels, green = colours[1].Pixels, blue = colours[2].Pixels;
        for (int i = 0; i < red.Length; i++)
        {
            redToBlue.Pixels[i] = (red[i] - blue[i]) * RootOfHalf;
            purpleToGreen.Pixels[i] = (red[i] - green[i] + (blue[i] - green[i])) * RootOfSixth;
        }

        return [redToBlue, purpleToGreen];
    }

    /// <summary>Red, green and blue, held above a floor. They take the place of the three images that are given.</summary>
    [MethodImpl(Compilation.Hot)]
    public static Volume[] ToColours(Volume luminance, Volume[] chromas, float floor)
    {
        float[] first = luminance.Pixels, second = chromas[0].Pixels, third = chromas[1].Pixels;
        for (int i = 0; i < first.Length; i++)
        {
            float mean = first[i];
            float red = second[i] * RootOfHalf;
            float purple = third[i] * RootOfSixth;
            first[i] = float.MaxNative(mean + purple + red, floor);
            second[i] = float.MaxNative(mean - 2 * purple, floor);
            third[i] = float.MaxNative(mean + purple - red, floor);
        }

        return [luminance, .. chromas];
    }
}
