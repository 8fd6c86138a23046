using System.Numerics;

namespace Restore.App.Restoring.Maps;

/// <summary>
/// Tells the flags that mark bad pixels from those that only inform. A flag is harmless if it covers much of the frame
/// and its pixels are like the others: as rough, and with no step where they meet them.
/// </summary>
internal sealed class QualityFlags
{
    private const double WidespreadShare = 0.1;

    // With fewer clean pixels there is nothing to compare with, and nothing to restore from.
    private const double NearlyAllShare = 0.95;

    private const double MostStep = 2, MostRoughness = 4;
    private const int LeastPairs = 16;

    // The median would be 0 where there are few counts.
    private const double Quantile = 0.75;

    private readonly List<(float[] Pixels, long[] Flags, int Width)> bands = [];

    public void Add(Volume pixels, long[] flags) => bands.Add((pixels.Pixels, flags, pixels.Shape.Width));

    /// <summary>The share of the pixels with data that have one of these flags.</summary>
    public double Share(long wanted)
    {
        long all = 0, flagged = 0;
        foreach ((float[] pixels, long[] flags, _) in bands)
        {
            for (int i = 0; i < pixels.Length; i++)
            {
                all += float.IsFinite(pixels[i]) ? 1 : 0;
                flagged += float.IsFinite(pixels[i]) && (flags[i] & wanted) != 0 ? 1 : 0;
            }
        }

        return (double)flagged / Math.Max(all, 1);
    }

    public long Harmless()
    {
        long[] widespread = [.. Each(Present()).Where(flag => Share(flag) > WidespreadShare)];
        long rare = ~widespread.Sum();
        return widespread.Where(flag => Share(flag) > NearlyAllShare || LooksClean(flag, rare)).Sum();
    }

    /// <summary>The single flags of a set, lowest first.</summary>
    public static IEnumerable<long> Each(long flags)
    {
        for (; flags != 0; flags &= flags - 1)
        {
            yield return 1L << BitOperations.TrailingZeroCount(flags);
        }
    }

    public long Present() => bands.SelectMany(band => band.Flags).Aggregate(0L, (all, flags) => all | flags);

    private static double Typical(List<float> steps)
    {
        steps.Sort();
        return steps[(int)(Quantile * steps.Count)];
    }

    private bool LooksClean(long flag, long rare)
    {
        // The steps between neighbours of which none, one and both have the flag.
        List<float>[] steps = [[], [], []];
        foreach ((float[] pixels, long[] flags, int width) in bands)
        {
            for (int i = 0; i < pixels.Length; i++)
            {
                foreach (int next in (ReadOnlySpan<int>)[i + 1, i + width])
                {
                    if (next < pixels.Length && ((flags[i] | flags[next]) & rare) == 0 && float.IsFinite(pixels[i] - pixels[next]))
                    {
                        int flagged = ((flags[i] & flag) != 0 ? 1 : 0) + ((flags[next] & flag) != 0 ? 1 : 0);
                        steps[flagged].Add(Math.Abs(pixels[i] - pixels[next]));
                    }
                }
            }
        }

        double? Measured(int flagged) => steps[flagged].Count >= LeastPairs ? Typical(steps[flagged]) : null;
        double? clean = Measured(0), across = Measured(1), within = Measured(2);
        bool hasStep = across > MostStep * clean;
        bool isUnlike = within > MostRoughness * clean || within < clean / MostRoughness;
        return !hasStep && !isUnlike;
    }
}
