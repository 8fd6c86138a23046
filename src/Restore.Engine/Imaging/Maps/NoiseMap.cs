using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Maps;

/// <summary>
/// How the noise differs from pixel to pixel once the image is divided by its flat, on the host.
/// It is counted against the recipe's noise at the same brightness.
/// </summary>
internal sealed class NoiseMap
{
    // Noise seldom goes further than so many of its deviations.
    private const float DeviationsOfNoise = 4;

    // No pixel is believed to be a hundred times cleaner than a typical one.
    private const float MostPrecision = 1e4f;

    private const float MostScatter = 4;

    private readonly Recipe recipe;
    private readonly InputImages inputs;

    private NoiseMap(Recipe recipe, InputImages inputs)
    {
        this.recipe = recipe;
        this.inputs = inputs;
        Flat = RelativeFlat(inputs, recipe.Maps);
        Precision = Precisions();
        if (inputs.Variance is not null && recipe.Scheme.ModelsTheCamera)
        {
            Steady(Precision);
        }
    }

    /// <summary>The flat over its typical value, and 1 where it is no positive number. Null if there is none.</summary>
    public Volume? Flat { get; }

    /// <summary>One over each pixel's relative variance; NaN where the pixel is.</summary>
    public Volume Precision { get; }

    /// <summary>
    /// The relative variance of the neighbourhood, in which a few poor pixels count for little. It has no gaps.
    /// </summary>
    public Volume LocalVariance => field ??= Inverted(LocalMeans.Of(Precision));

    /// <summary>Null if there is neither a variance nor a flat.</summary>
    /// <param name="recipe">The noise model and the scales.</param>
    /// <param name="inputs">With NaN in the pixels that are not fitted.</param>
    public static NoiseMap? Of(Recipe recipe, InputImages inputs) => inputs.HasNoiseMap ? new(recipe, inputs) : null;

    /// <summary>
    /// The image as a camera with an even response and an even noise would have seen it. Levels and outliers are judged
    /// on it.
    /// </summary>
    public static InputImages Corrected(Recipe recipe, InputImages inputs) => Of(recipe, inputs)?.Corrected() ?? inputs;

    public static float PrecisionOf(float variance, float typical) => MathF.Min(typical / variance, MostPrecision);

    [MethodImpl(Compilation.Hot)]
    public static Volume? RelativeFlat(InputImages inputs, MapScales scales)
    {
        if (inputs.Flat is not { } given)
        {
            return null;
        }

        var flat = new Volume(given.Shape);
        float typical = (float)scales.Flat;
        for (int i = 0; i < flat.Pixels.Length; i++)
        {
            float value = given.Pixels[i] / typical;
            flat.Pixels[i] = value >= LeftOut.LeastRelativeFlat && float.IsFinite(value) ? value : 1;
        }

        return flat;
    }

    /// <summary>
    /// A copy in which the object's light is divided by a flat, and the offset and the background's level are not.
    /// </summary>
    [MethodImpl(Compilation.Hot)]
    public static Volume Divided(Volume image, Volume flat, RestoreOptions options)
    {
        var divided = new Volume(image.Shape);
        float level = (float)options.Background;
        for (int i = 0; i < divided.Pixels.Length; i++)
        {
            divided.Pixels[i] = options.Pixel(level + (options.Signal(image.Pixels[i]) - level) / flat.Pixels[i]);
        }

        return divided;
    }

    /// <inheritdoc cref="Corrected(Recipe, InputImages)"/>
    public InputImages Corrected()
    {
        Volume image =
            Flat is null ? new(inputs.Shape, [.. inputs.Pixels.Pixels]) : Divided(inputs.Pixels, Flat, recipe.Options);
        Volume? background = inputs.Background;
        if (background is not null && Flat is not null)
        {
            background = new(inputs.Shape, [.. background.Pixels.Select((value, i) => value / Flat.Pixels[i])]);
        }

        Tame(image, Math.Sqrt(recipe.TypicalVariance));
        return new(image, background, inputs.Start) { Origin = inputs.Origin };
    }

    /// <summary>
    /// Shrinks the noise of the noisier pixels to the typical <paramref name="deviation"/>, and keeps what stands out
    /// of it.
    /// </summary>
    [MethodImpl(Compilation.Hot)]
    public void Tame(Volume image, double deviation)
    {
        float[] pixels = image.Pixels, precision = Precision.Pixels, mean = LocalMeans.Of(image, Precision).Pixels;
        float typicalReach = (float)(DeviationsOfNoise * deviation);
        for (int i = 0; i < pixels.Length; i++)
        {
            if (precision[i] < 1)
            {
                float share = MathF.Sqrt(precision[i]);
                float reach = typicalReach / share;
                pixels[i] -= (1 - share) * MathF.Max(-reach, MathF.Min(pixels[i] - mean[i], reach));
            }
        }
    }

    /// <summary>
    /// Pipelines work a variance out from the pixel's own count. Weighing by that would favour the pixels that fell low,
    /// and lose a photon in each. So a pixel takes its neighbourhood's value, unless it is plainly different.
    /// </summary>
    [MethodImpl(Compilation.Hot)]
    private static void Steady(Volume precision)
    {
        float[] own = precision.Pixels, around = LocalMeans.Of(precision).Pixels;
        for (int i = 0; i < own.Length; i++)
        {
            own[i] = own[i] < MostScatter * around[i] && around[i] < MostScatter * own[i] ? around[i] : own[i];
        }
    }

    private static Volume Inverted(Volume image)
    {
        foreach (ref float value in image.Pixels.AsSpan())
        {
            value = value > 0 ? 1 / value : 1;
        }

        return image;
    }

    [MethodImpl(Compilation.Hot)]
    private Volume Precisions()
    {
        var precision = new Volume(inputs.Shape);
        float typical = (float)recipe.Maps.Variance;
        int power = recipe.Noise.VariancePower;
        for (int i = 0; i < precision.Pixels.Length; i++)
        {
            float value = inputs.Variance is { } variance ? PrecisionOf(variance.Pixels[i], typical) : 1;

            // Dividing by the flat divides the variance by its square, but the flat had raised it with the light.
            for (int factors = power; factors < 2 && Flat is not null; factors++)
            {
                value *= Flat.Pixels[i];
            }

            precision.Pixels[i] = float.IsFinite(inputs.Pixels.Pixels[i]) ? value : float.NaN;
        }

        return precision;
    }
}
