using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.NoiseEstimation;

namespace Restore.Engine.Imaging.Maps;

/// <summary>What a scene's mask, variances and flat mean for its sample, and so for its recipe.</summary>
internal sealed class MappedSample
{
    // Measured noise is seldom so far from the truth.
    private const double MostMismatch = 2;
    private const double MostMaskedShare = 0.5;

    // A dark level that is a smaller share of the mean may be the error of its fit.
    private const double MostDarkShare = 0.1;

    private readonly RestoreOptions options;
    private readonly MapScales scales;
    private readonly double maskedShare;

    public MappedSample(InputImages[] sample, RestoreOptions options)
    {
        this.options = options;
        Crops = sample;
        scales = MapScales.None;
        if (!sample[0].HasMaps)
        {
            return;
        }

        scales = MapScales.Measure([.. sample.Select(crop => LeftOut.Unfitted(crop, null))]);
        Crops = [.. sample.Select(crop => LeftOut.Unfitted(crop, scales))];
        long fitted = Count(Crops.Select(crop => crop.Pixels));
        if (fitted == 0 && Count(sample.Select(crop => crop.Pixels)) > 0)
        {
            throw new InvalidInputException(
                "No pixel is left to fit. A mask must be 0 on the good pixels, and a variance or a flat positive. "
                + "Check --mask, --variance and --flat.");
        }

        maskedShare = 1 - (double)fitted / Count(sample.Select(LeftOut.Gaps));
    }

    /// <summary>With NaN in the pixels that are not fitted.</summary>
    public InputImages[] Crops { get; }

    /// <summary>The crops on which the noise is measured.</summary>
    public InputImages[] WithEvenNoise() => [.. Crops.Select(crop => EvenNoise.Of(crop, options, scales))];

    /// <summary>
    /// Puts the noise that the variances state in the place of that which was measured, and measures the levels without
    /// the flat.
    /// </summary>
    public Recipe ApplyTo(Recipe recipe)
    {
        recipe = recipe with { Maps = scales, HasNoiseMap = Crops[0].HasNoiseMap };
        if (maskedShare > MostMaskedShare)
        {
            recipe = recipe.WithWarning("The mask leaves out most of the image. It must be 0 on the good pixels.");
        }

        if (Crops[0].Flat is not null && recipe.Noise.DarkLevel > MostDarkShare * recipe.Levels.Mean)
        {
            recipe = recipe.WithWarning(
                $"The noise points to a camera offset of about {options.Offset + recipe.Noise.DarkLevel:G3}, "
                + "which the flat would divide like light. Give it with --offset.");
        }

        if (Crops[0].Variance is not null && options is { Sigma: null, VarianceUnit: { } unit })
        {
            recipe = WithStatedNoise(recipe, unit * scales.Variance);
        }

        return Crops[0].HasNoiseMap ? recipe with { Levels = Levels.Measure(Corrected(recipe, Crops), options) } : recipe;
    }

    /// <inheritdoc cref="NoiseMap.Corrected(Recipe, InputImages)"/>
    public static InputImages[] Corrected(Recipe recipe, InputImages[] crops) =>
        [.. crops.Select(crop => NoiseMap.Corrected(recipe, crop))];

    private static long Count(IEnumerable<Volume> images) => images.Sum(image => (long)image.Pixels.Count(float.IsFinite));

    private static Recipe WithStatedNoise(Recipe recipe, double typicalVariance)
    {
        double measured = recipe.Noise.Sigma;
        Noise stated = recipe.Noise with { Sigma = NoiseEstimator.Round(Math.Sqrt(typicalVariance)) };
        recipe = recipe with { Noise = stated, Options = stated.PinnedIn(recipe.Options) };
        if (Math.Abs(Math.Log(measured / stated.Sigma)) <= Math.Log(MostMismatch))
        {
            return recipe;
        }

        return recipe.WithWarning(
            $"The variances give a typical pixel a noise of {stated.Sigma}, but the image shows about {measured}. "
            + $"Check that they are in the input's units squared, or scale them with --sigma {measured}.");
    }
}
