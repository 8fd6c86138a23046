using System.Runtime.CompilerServices;
using Restore.Engine.Imaging.Maps;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>The way back from the solver's units to the input's.</summary>
/// <param name="recipe">The scales, and how values are stored.</param>
/// <param name="inputs">What was observed.</param>
/// <param name="floor">The value that the solver's zero stands for.</param>
/// <param name="scatterers">The pixels that keep the value that was observed.</param>
internal sealed class ResultPixels(Recipe recipe, InputImages inputs, double floor, IReadOnlyList<int> scatterers)
{
    /// <summary>Converts an image in place, and puts back the input's gaps and padding.</summary>
    [MethodImpl(Compilation.Hot)]
    public void Convert(Volume image)
    {
        RestoreOptions options = recipe.Options;
        float scale = (float)(recipe.Scale / recipe.Maps.Flat);
        float lowest = (float)(floor / recipe.Maps.Flat);

        // A pixel of zero is minus infinity in decibels.
        bool staysPositive = recipe.Noise.Model == NoiseModel.Gamma && recipe.Levels.Mean > 0;
        float least = staysPositive ? (float)recipe.Levels.ZeroStandIn / (float)recipe.Scale : 0;
        bool isCoded = options.IsCoded, keepsGaps = !options.FillGaps;
        float[] pixels = image.Pixels, observed = LeftOut.Gaps(inputs).Pixels;
        for (int i = 0; i < pixels.Length; i++)
        {
            float value = (pixels[i] > least ? pixels[i] : least) * scale + lowest;
            value = isCoded ? (float)options.Stored(value) : value;
            pixels[i] = keepsGaps && !float.IsFinite(observed[i]) ? float.NaN : value;
        }

        foreach (int index in scatterers)
        {
            float flat = inputs.Flat?.Pixels[index] ?? 1;
            pixels[index] = (float)options.Stored(options.Signal(observed[index]) / flat);
        }

        if (keepsGaps)
        {
            recipe.Faults.Padding?.PutBack(inputs.Pixels, image, options);
        }
    }
}
