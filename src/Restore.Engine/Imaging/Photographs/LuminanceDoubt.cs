using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Photographs;

/// <summary>Where one channel is clipped or missing, the mean of the three is not the blurred luminance, and would ring.</summary>
internal static class LuminanceDoubt
{
    // Neighbours stand in for a few such pixels. Doubt grows between these shares of a pixel's surroundings.
    private const float FirstDoubt = 0.1f, WholeDoubt = 0.3f;
    private const int Passes = 4;

    /// <summary>Takes such pixels out of the luminance, unless it is saturated too. Returns the trust in each, from 0 to 1.</summary>
    [MethodImpl(Compilation.Hot)]
    public static Volume LeaveOut(Volume luminance, InputImages[] colours, RestoreOptions options)
    {
        // With no blur, a clipped value misleads no neighbour.
        float ceiling = (float)((options.Psf is null ? null : options.Saturation) ?? double.PositiveInfinity);
        var doubt = new Volume(luminance.Shape);
        float[] red = colours[0].Pixels.Pixels, green = colours[1].Pixels.Pixels, blue = colours[2].Pixels.Pixels, mean = luminance.Pixels;
        for (int i = 0; i < mean.Length; i++)
        {
            if (!(red[i] < ceiling && green[i] < ceiling && blue[i] < ceiling) && !AreAllMissing(red[i], green[i], blue[i]))
            {
                doubt.Pixels[i] = 1;
                mean[i] = mean[i] >= ceiling ? mean[i] : float.NaN;
            }
        }

        Scales.Smooth(doubt, doubt.Pixels.Contains(1) ? Passes : 0);
        foreach (ref float pixel in doubt.Pixels.AsSpan())
        {
            pixel = float.ClampNative((WholeDoubt - pixel) * (1 / (WholeDoubt - FirstDoubt)), 0, 1);
        }

        return doubt;
    }

    /// <summary>The mean doubt in crops of the three channels.</summary>
    public static double ShareOf(InputImages[][] sample, RestoreOptions options) => 1 - Enumerable.Range(0, sample[0].Length)
        .Select(InputImages[] (crop) => [.. sample.Select(crops => crops[crop])])
        .Average(colours => LeaveOut(Opponent.Luminance(colours).Pixels, colours, options).Pixels.Average());

    /// <summary>Whether some pixel is missing in one channel and present in another.</summary>
    [MethodImpl(Compilation.Hot)]
    public static bool HaveUnequalGaps(Volume[] colours)
    {
        float[] red = colours[0].Pixels, green = colours[1].Pixels, blue = colours[2].Pixels;
        for (int i = 0; i < red.Length; i++)
        {
            if (float.IsNaN(red[i] + green[i] + blue[i]) && !AreAllMissing(red[i], green[i], blue[i]))
            {
                return true;
            }
        }

        return false;
    }

    private static bool AreAllMissing(float red, float green, float blue) => float.IsNaN(red) && float.IsNaN(green) && float.IsNaN(blue);
}
