using Restore.Engine.Imaging.NoiseEstimation;

namespace Restore.Engine.Imaging.Camera;

/// <summary>
/// The least value that a result may take. Holding it there is what keeps a sharpened star from digging
/// a moat, so in a star field the floor belongs just under the sky, and not at zero.
/// </summary>
internal static class Floors
{
    private const int Block = 8;
    private const double StarFieldPeakedness = 3;
    private const double DeviationsUnderSky = 0.5;

    // The haze in the darkest block is at most about this share of the mean light above it.
    private const double HazeShare = 0.25;

    /// <summary>The floor for an adaptive prior, or null where the recipe's plain one serves.</summary>
    public static double? Choose(Recipe recipe, InputImages[] sample)
    {
        if (recipe.Noise.Model == NoiseModel.Gamma || recipe.HasBackgroundImage)
        {
            return null;
        }

        double sky = sample.Min(crop => UnderSky(recipe, crop.Pixels));
        if (sky is not < double.PositiveInfinity)
        {
            return null;
        }

        double deviation = Math.Sqrt(recipe.Noise.Variance(sky + recipe.Options.Background));
        bool isSigned = recipe.Noise.Model == NoiseModel.Gaussian && sky < -2 * deviation;
        if (isSigned)
        {
            return NoiseEstimator.Round(recipe.Levels.Least - recipe.Options.Background);
        }

        bool isStarField = recipe.Options.Psf is not null && recipe.Levels.Peakedness >= StarFieldPeakedness;
        bool skyRaisesFloor = sky > deviation || recipe.Floor < 0;
        return isStarField && skyRaisesFloor ? NoiseEstimator.Round(sky) : null;
    }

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
