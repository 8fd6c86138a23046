using Restore.Engine.Imaging.Maps;
using Restore.Engine.Imaging.Schemes;
using Restore.Engine.Imaging.Speckle;

namespace Restore.Engine.Imaging.Camera;

/// <summary>The first look at a scene: its levels, whether the options can be true of them, and then its faulty pixels.</summary>
internal static class CameraInspection
{
    // Negative speckle beyond this share is not rounding.
    public const double MostNegativeSpeckle = 0.01;

    public static Levels Measure(InputImages[] sample, RestoreOptions options)
    {
        DecibelScale.Check(sample, options);
        var levels = Levels.Measure(sample, options);
        bool needsPositive = options.KnownNoise == NoiseModel.Gamma || options.Fidelity != Fidelity.Likelihood;
        if (needsPositive && levels.NegativeShare > MostNegativeSpeckle)
        {
            throw new InvalidInputException(options.KnownNoise == NoiseModel.Gamma
                ? $"{levels.NegativeShare:P0} of the pixels are negative, which speckle cannot be. If they are decibels, add --decibels."
                : $"{levels.NegativeShare:P0} of the pixels are negative, where this fidelity is not defined. Use --fidelity likelihood.");
        }

        double lowest = options.Offset + options.Background;
        if ((options.Saturation <= lowest && !options.Decibels) || (lowest > 0 && IsBelow(sample, lowest)))
        {
            throw new InvalidInputException(
                $"No pixel lies between the offset plus the background, {lowest}, and the saturation level. Check --offset, --background and --saturation.");
        }

        return levels;
    }

    /// <summary>Outliers can be told only once the noise is known. One hot pixel would otherwise set the scale of everything.</summary>
    public static (Recipe Recipe, InputImages[] Sample) WithoutOutliers(Recipe recipe, InputImages[] sample)
    {
        Scheme scheme = recipe.Scheme;
        InputImages Cleaned(InputImages crop) => crop with
        {
            Pixels = Outliers.Without(scheme.FindOutliers(recipe, NoiseMap.Corrected(recipe, crop).Pixels), crop.Pixels),
        };
        InputImages[] cleaned = [.. sample.Select(Cleaned)];
        if (cleaned.SequenceEqual(sample))
        {
            return (recipe, sample);
        }

        var levels = Levels.Measure(MappedSample.Corrected(recipe, cleaned), recipe.Options);
        return (recipe with { Levels = levels }, cleaned);
    }

    private static bool IsBelow(InputImages[] sample, double level) =>
        sample.Any(crop => crop.Pixels.Pixels.Any(pixel => pixel < level))
        && !sample.Any(crop => crop.Pixels.Pixels.Any(pixel => pixel >= level));
}
