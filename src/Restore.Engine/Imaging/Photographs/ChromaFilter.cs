using Restore.Engine.Imaging.Camera;
using Restore.Kernels.Backends.Cpu;
using Restore.Kernels.Patches;

namespace Restore.Engine.Imaging.Photographs;

/// <summary>
/// Denoises the chromas beside a restored luminance, on the host. Each is thresholded, and then Wiener filtered by that result,
/// at two scales, since one patch is too small to tell a blotch from a colour.
/// </summary>
internal sealed class ChromaFilter(Recipe recipe, Backend backend, CancellationToken cancellation)
{
    // Keeps the variance of dark regions from falling toward zero.
    private const double DarkestShare = 0.05;

    private const int PixelsInHalved = 4;

    private readonly ParallelOptions threads = new()
    {
        MaxDegreeOfParallelism = (backend as CpuBackend)?.Workers.Count ?? Environment.ProcessorCount,
        CancellationToken = cancellation,
    };

    /// <summary>The variance of one channel's noise at a level over the offset.</summary>
    public static double VarianceAt(Recipe recipe, double level) =>
        Math.Max(recipe.Noise.Variance(level), DarkestShare * recipe.TypicalVariance);

    /// <summary>Red, green and blue. The luminance has no gaps, and is used up. Those of the channels are the same in each.</summary>
    public Volume[] Colours(Volume luminance, Volume[] observed)
    {
        // Squares of values in any units stay within float32.
        float unit = (float)Math.ScaleB(1, Math.ILogB(recipe.Scale));
        Volume[] chromas = Opponent.Chromas(observed);
        bool hasGaps = observed[0].Pixels.Contains(float.NaN);
        Volume guide = Scales.Times(luminance, 1 / unit);
        Volume coarseGuide = Scales.Halved(guide);
        ChromaPass fine = PassFor(guide, unit, recipe.Colours!.ChromaNoise);
        ChromaPass coarse = PassFor(coarseGuide, unit, recipe.Colours.ChromaNoise / PixelsInHalved);
        var scratch = new Volume(guide.Shape);
        Volume Twice(ChromaPass pass, Volume noisy) => pass.Run(noisy, pass.Run(noisy, null, scratch), scratch);
        Volume Filtered(Volume chroma)
        {
            if (hasGaps)
            {
                Gaps.Fill(chroma, 0);
            }

            if (!chroma.Pixels.AsSpan().ContainsAnyExcept(0))
            {
                return chroma;
            }

            Volume result = Twice(fine, Scales.Times(chroma, 1 / unit));
            if (Math.Min(coarseGuide.Shape.Height, coarseGuide.Shape.Width) >= Patch.Side)
            {
                Scales.TakeCoarseFrom(Twice(coarse, Scales.Halved(chroma)), result);
            }

            return Scales.Times(result, unit);
        }

        chromas = Array.ConvertAll(chromas, Filtered);
        Volume[] colours = Opponent.ToColours(Scales.Times(guide, unit), chromas, (float)recipe.Floor);
        if (hasGaps && !recipe.Options.FillGaps)
        {
            Array.ForEach(colours, colour => CopyGaps(observed[0].Pixels, colour.Pixels));
        }

        return colours;
    }

    private static void CopyGaps(float[] observed, float[] result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = float.IsNaN(observed[i]) ? float.NaN : result[i];
        }
    }

    private ChromaPass PassFor(Volume guide, float unit, double share)
    {
        double factor = share / unit / unit;
        double least = DarkestShare * recipe.TypicalVariance;
        double background = recipe.Options.Background;
        Noise noise = recipe.Noise;
        float Variance(float level) => (float)(factor * Math.Max(noise.Variance(level * unit + background), least));
        return new(guide, Variance, recipe.IsLargePicture, threads);
    }
}
