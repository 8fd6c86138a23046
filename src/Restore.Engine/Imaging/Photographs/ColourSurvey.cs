using Restore.Engine.Imaging.NoiseEstimation;
using Restore.Kernels.Patches;

namespace Restore.Engine.Imaging.Photographs;

/// <summary>What three channels have in common, from the cosine transforms of 8 x 8 blocks.</summary>
/// <param name="Likeness">The least correlation, of either sign, between the detail of two channels, without their noise.</param>
/// <param name="LuminanceNoise">The variance of the noise in the channels' mean, over that in one: a third if they share none.</param>
/// <param name="ChromaNoise">The same for a chroma, at the low frequencies to which compression confines it.</param>
/// <param name="IsGrey">Whether the channels are equal.</param>
internal sealed record ColourSurvey(double Likeness, double LuminanceNoise, double ChromaNoise, bool IsGrey)
{
    private const int Count = Opponent.Channels, Side = Patch.Side, Half = Side / 2, CoarseCoefficients = Half * Half - 1;
    private const int MostBlocks = 4000, LeastFlatBlocks = 8;
    private const double FlatShare = 0.2;

    // The detail of a block counts in full only up to so many times the noise, so that a few bright objects cannot decide.
    private const double MostDetail = 100;

    // A sample with no chroma may have missed some. More than the upper limit is the picture's colour, and no noise.
    private const double LeastChromaNoise = 0.1, MostChromaOverLuminance = 12;

    // Channels share their fine noise once the chroma has been smoothed, and its blotches are then stronger than the band measured.
    private const double BlotchFactor = 2.5;

    /// <summary>The share of the picture in which the luminance cannot guide the channels.</summary>
    public double Doubt { get; init; }

    /// <summary>The variance of the noisiest channel over that of the cleanest.</summary>
    public double NoiseRatio { get; init; } = 1;

    /// <param name="sample">For each channel, the same crops.</param>
    /// <param name="recipe">Their noise.</param>
    public static ColourSurvey Of(InputImages[][] sample, Recipe recipe) =>
        FromBlocks(sample, recipe) with { Doubt = LuminanceDoubt.ShareOf(sample, recipe.Options) };

    private static ColourSurvey FromBlocks(InputImages[][] sample, Recipe recipe)
    {
        List<Block> blocks = [.. BlocksOf(sample, recipe)];
        static bool AreEqual(InputImages one, InputImages other) => one.Pixels.Pixels.SequenceEqual(other.Pixels.Pixels);
        bool isGrey = sample.All(crops => crops.Zip(sample[0], AreEqual).All(areEqual => areEqual));
        if (blocks.Count == 0)
        {
            return new(isGrey ? 1 : 0, isGrey ? 1 : 1.0 / Count, 1, isGrey);
        }

        int flatCount = Math.Max(LeastFlatBlocks, (int)(FlatShare * blocks.Count));
        Block[] flat = [.. blocks.OrderBy(block => Total(block.Coarse)).Take(flatCount)];
        double[] noise = MeanOf(flat, block => block.Fine, _ => 1);
        double luminance = Trace(noise) > 0 ? Math.Clamp(Total(noise) / Count / Trace(noise), 1.0 / Count, 1) : 1;
        double[] chromas = [.. flat.Select(block => (Trace(block.Middle) - Total(block.Middle) / Count) / (Count - 1)).Order()];
        double chroma = Math.Clamp(chromas[chromas.Length / 2], LeastChromaNoise, MostChromaOverLuminance * luminance);
        double[] variances = [noise[0], noise[Count + 1], noise[^1]];
        double sharedNoise = (Count * luminance - 1) / (Count - 1);
        return new(LikenessOf(blocks, noise), luminance, chroma * double.Lerp(1, BlotchFactor, sharedNoise), isGrey)
        {
            NoiseRatio = variances.Max() / variances.Min(),
        };
    }

    private static double LikenessOf(List<Block> blocks, double[] noise)
    {
        double Shared(double[] products, int pair)
        {
            (int first, int second) = Math.DivRem(pair, Count);
            double product = products[pair] - noise[pair];
            double byChance = products[first * Count + first] * products[second * Count + second] / CoarseCoefficients;
            return first == second ? product : Math.Sqrt(Math.Max(product * product - byChance, 0));
        }

        // The sign is dropped: at an edge between two hues, one channel rises as another falls.
        Block[] busy = [.. blocks.OrderBy(block => Trace(block.Even)).Skip(blocks.Count / 2)];
        double[] detail = MeanOf(
            busy,
            block => [.. Enumerable.Range(0, Count * Count).Select(pair => Shared(block.Even, pair))],
            block => 1 / Math.Max(MostDetail, Trace(block.Even) / Count));
        double Correlation(int first, int second)
        {
            double one = detail[first * Count + first];
            double other = detail[second * Count + second];
            return one > 0 && other > 0 ? detail[first * Count + second] / Math.Sqrt(one * other) : 0;
        }

        return Math.Min(1, Math.Min(Correlation(0, 1), Math.Min(Correlation(0, 2), Correlation(1, 2))));
    }

    private static double[] MeanOf(IReadOnlyCollection<Block> blocks, Func<Block, double[]> matrix, Func<Block, double> weight)
    {
        double[] mean = new double[Count * Count];
        foreach (Block block in blocks)
        {
            double share = weight(block) / blocks.Count;
            foreach ((int index, double product) in matrix(block).Index())
            {
                mean[index] += share * product;
            }
        }

        return mean;
    }

    private static double Trace(double[] matrix) => matrix[0] + matrix[Count + 1] + matrix[^1];

    private static double Total(double[] matrix) => matrix.Sum();

    private static IEnumerable<Block> BlocksOf(InputImages[][] sample, Recipe recipe)
    {
        // An odd step does not keep to JPEG's own blocks.
        int step = Math.Max(Half, (int)Math.Sqrt(sample[0].Sum(crop => crop.Shape.Count) / MostBlocks)) | 1;
        var patches = new Patch[Count];
        for (int crop = 0; crop < sample[0].Length; crop++)
        {
            Volume[] channels = [.. sample.Select(crops => crops[crop].Pixels)];
            for (int y = 0; y + Side <= channels[0].Shape.Height; y += step)
            {
                for (int x = 0; x + Side <= channels[0].Shape.Width; x += step)
                {
                    if (TryAnalyse(channels, new(0, y, x, new(Side, Side)), recipe, patches))
                    {
                        yield return BlockOf(patches, recipe);
                    }
                }
            }
        }
    }

    /// <summary>False if a channel is clipped or has a gap there, or if all are constant.</summary>
    private static bool TryAnalyse(Volume[] channels, Region part, Recipe recipe, Patch[] patches)
    {
        float ceiling = (float)(recipe.Options.Saturation ?? double.PositiveInfinity);
        bool varies = false;
        for (int channel = 0; channel < Count; channel++)
        {
            Span<float> values = patches[channel].Values;
            bool tells = NoiseBlock.TryLoad(channels[channel], part, recipe.Options, ceiling, (float)recipe.Scale, values);
            if (!tells && (float.IsNaN(values[0]) || values.ContainsAnyExcept(values[0])))
            {
                return false;
            }

            varies |= tells;
            patches[channel].Analyse();
        }

        return varies;
    }

    private static Block BlockOf(Patch[] patches, Recipe recipe)
    {
        double VarianceOf(double first) => ChromaFilter.VarianceAt(recipe, first / Side * recipe.Scale) / (recipe.Scale * recipe.Scale);
        double variance = VarianceOf(patches.Average(patch => (double)patch.Values[0]));
        double[] Products(Func<int, int, bool> isInBand)
        {
            double[] products = new double[Count * Count];
            int members = 0;
            for (int k = 0; k < Patch.Area; k++)
            {
                if (isInBand(k / Side, k % Side))
                {
                    members++;
                    for (int pair = 0; pair < products.Length; pair++)
                    {
                        products[pair] += patches[pair / Count].Values[k] * patches[pair % Count].Values[k];
                    }
                }
            }

            return Array.ConvertAll(products, product => product / members / variance);
        }

        double[] coarse = Products((u, v) => u < Half && v < Half && u + v > 0);
        double[] deviations = Array.ConvertAll(patches, patch => Math.Sqrt(VarianceOf(patch.Values[0]) / variance));
        return new(
            coarse,
            Even: [.. coarse.Select((product, pair) => product / deviations[pair / Count] / deviations[pair % Count])],
            Middle: Products((u, v) => u < Half && v < Half && u + v > 1),
            Fine: Products((u, v) => u + v >= Side - 1));
    }

    /// <summary>For three bands of frequencies, the mean product of each pair of channels, over the variance that one should have.</summary>
    /// <remarks><c>Even</c> is <c>Coarse</c> with each channel over its own noise, so that a dark one counts as it does to the eye.</remarks>
    private sealed record Block(double[] Coarse, double[] Even, double[] Middle, double[] Fine);
}
