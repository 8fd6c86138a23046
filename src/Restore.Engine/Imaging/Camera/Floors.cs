using Restore.Engine.Imaging.NoiseEstimation;

namespace Restore.Engine.Imaging.Camera;

/// <summary>
/// The least value that a result may take. Holding it there keeps a sharpened object from digging a moat,
/// so where a few bright ones lie on an even ground, the floor belongs just under that ground, and not at zero.
/// </summary>
internal static class Floors
{
    private const int Block = 8;
    private const double SparsePeakedness = 3;

    // Noise leaves far fewer pixels so far under the ground.
    private const double DeviationsOfDarkDetail = 5, ShareOfDarkDetail = 2e-4;

    private const double DeviationsUnderSky = 0.5;

    // The haze in the darkest block is at most about this share of the mean light above it.
    private const double HazeShare = 0.25;

    /// <summary>The floor for an adaptive or a smooth prior, or null where the recipe's plain one serves.</summary>
    public static double? Choose(Recipe recipe, InputImages[] sample)
    {
        if (SkyOf(recipe, sample) is not { } sky)
        {
            return null;
        }

        if (IsSigned(recipe, sky))
        {
            return UnderAll(recipe);
        }

        bool isSparse = recipe.Options.Psf is not null && recipe.Levels.Peakedness >= SparsePeakedness;
        bool skyRaisesFloor = sky > DeviationAt(recipe, sky) || recipe.Floor < 0;
        return isSparse && skyRaisesFloor && !HasDarkDetail(recipe, sample, sky) ? NoiseEstimator.Round(sky) : null;
    }

    /// <summary>The lowest pixel where whole parts of the image are negative, and otherwise null.</summary>
    public static double? UnderSignedData(Recipe recipe, InputImages[] sample) =>
        SkyOf(recipe, sample) is { } sky && IsSigned(recipe, sky) ? UnderAll(recipe) : null;

    /// <summary>A guess at an offset that was not given, low enough to leave room for the haze in the darkest block. Null if there is none.</summary>
    public static double? UnderHaze(Recipe recipe, InputImages[] sample)
    {
        double darkest = sample.Min(crop => UnderSky(recipe, crop.Pixels));
        double offset = darkest - HazeShare * (recipe.Levels.Mean - recipe.Options.Background - darkest);
        return offset is > 0 and < double.PositiveInfinity && !recipe.HasBackgroundImage ? NoiseEstimator.Round(offset) : null;
    }

    /// <summary>The recipe's floor, lowered for a frame or a tile that is darker than the sample was.</summary>
    public static double For(Recipe recipe, Volume image)
    {
        double floor = recipe.Noise.Model == NoiseModel.Gamma ? 0 : recipe.Floor;
        return floor > 0 ? Math.Clamp(UnderSky(recipe, image), 0, floor) : floor;
    }

    private static double? SkyOf(Recipe recipe, InputImages[] sample)
    {
        if (recipe.Noise.Model == NoiseModel.Gamma || recipe.HasBackgroundImage)
        {
            return null;
        }

        return sample.Min(crop => UnderSky(recipe, crop.Pixels)) is < double.PositiveInfinity and var sky ? sky : null;
    }

    private static double DeviationAt(Recipe recipe, double sky) => Math.Sqrt(recipe.Noise.Variance(sky + recipe.Options.Background));

    private static bool IsSigned(Recipe recipe, double sky) => recipe.Noise.Model == NoiseModel.Gaussian && sky < -2 * DeviationAt(recipe, sky);

    private static double UnderAll(Recipe recipe) => NoiseEstimator.Round(recipe.Levels.Least - recipe.Options.Background);

    /// <summary>Whether there is dark detail too thin to fill a block, such as ink or a wire. A floor would cut it off.</summary>
    private static bool HasDarkDetail(Recipe recipe, InputImages[] sample, double sky)
    {
        double dark = sky + recipe.Options.Offset + recipe.Options.Background - DeviationsOfDarkDetail * DeviationAt(recipe, sky);
        long under = sample.Sum(crop => (long)crop.Pixels.Pixels.Count(pixel => pixel < dark));
        return under > ShareOfDarkDetail * sample.Sum(crop => crop.Shape.Count);
    }

    /// <summary>A little under the darkest block, less the background. Infinite if no block is whole.</summary>
    private static double UnderSky(Recipe recipe, Volume image)
    {
        (int depth, int height, int width) = image.Shape;
        var sums = new double[width / Block];
        double darkest = double.PositiveInfinity;
        for (int row = 0; row < depth * height; row++)
        {
            int y = row % height;
            ReadOnlySpan<float> pixels = image.Row(row / height, y);
            for (int block = 0; block < sums.Length; block++)
            {
                double sum = y % Block == 0 ? 0 : sums[block];
                foreach (float pixel in pixels.Slice(block * Block, Block))
                {
                    sum += pixel;
                }

                sums[block] = sum;
                darkest = y % Block == Block - 1 && sum < darkest ? sum : darkest;
            }
        }

        double sky = darkest / (Block * Block) - recipe.Options.Offset;
        if (!double.IsFinite(sky))
        {
            return double.PositiveInfinity;
        }

        return sky - recipe.Options.Background - DeviationsUnderSky * Math.Sqrt(recipe.Noise.Variance(sky));
    }
}
