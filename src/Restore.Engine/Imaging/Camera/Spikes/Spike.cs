namespace Restore.Engine.Imaging.Camera.Spikes;

/// <summary>
/// A pixel that stands above its neighbours in every direction. Light that came through optics spills into them; a
/// hot pixel does not.
/// </summary>
/// <param name="Level">The median of its four neighbours.</param>
/// <param name="Excess">How far it is above that.</param>
/// <param name="Spill">How far those neighbours are above the pixels beyond them.</param>
/// <param name="WidestSpill">The same for the brightest of all eight, which is where a thin streak goes on.</param>
/// <param name="Halo">The spill that three neighbours have if they are above the whole rim, and 0 otherwise, as on a ridge.</param>
internal readonly record struct Spike(float Level, float Excess, float Spill, float WidestSpill, float Halo)
{
    public const int Reach = 2;

    private const int Side = 2 * Reach + 1, Centre = Side * Side / 2;

    // Among texture, or noise that is stronger than elsewhere, a spike must be so many times the rim's own deviation.
    private const float LeastOverRim = 4;

    // A little under the median, since each hot pixel on the rim spoils three of its differences.
    private const double ShareOfSmoothRim = 0.45;

    // Of its excess, a spike keeps this share over the mean of any two opposite neighbours, even if one is as hot as itself.
    private const float LeastShareOverPair = 1 / 3f;

    // The outer pixels of the square, in order round it.
    private static readonly int[] Rim = [0, 1, 2, 3, 4, 9, 14, 19, 24, 23, 22, 21, 20, 15, 10, 5];

    /// <summary>Null for a pixel of a line, a slope, a hollow or a texture, and where too many around it are missing.</summary>
    public static Spike? At(Volume image, int z, int y, int x)
    {
        Span<float> around = stackalloc float[Side * Side];
        for (int i = 0; i < around.Length; i++)
        {
            int row = y + i / Side - Reach, column = x + i % Side - Reach;
            bool isInside = (uint)row < image.Shape.Height && (uint)column < image.Shape.Width;
            around[i] = isInside ? image[z, row, column] : float.NaN;
        }

        float level = Cross(around, 1), beyond = Cross(around, Reach);
        float excess = around[Centre] - level;
        float brightest = level;
        foreach (int step in (ReadOnlySpan<int>)[1, Side - 1, Side, Side + 1])
        {
            float before = around[Centre - step], after = around[Centre + step];
            if (around[Centre] - (before + after) / 2 < LeastShareOverPair * excess)
            {
                return null;
            }

            brightest = float.MaxNumber(brightest, float.MaxNumber(before, after));
        }

        if (!float.IsFinite(excess + beyond) || excess <= LeastOverRim * Roughness(around))
        {
            return null;
        }

        float lit = Math.Min(level, LitOnThree(around));
        return new(level, excess, level - beyond, brightest - beyond, IsAboveRim(around, lit) ? lit - beyond : 0);
    }

    /// <summary>
    /// The median of the four pixels at a distance. Half of a pair would bring in the slope, so a pair counts whole or
    /// not at all.
    /// </summary>
    private static float Cross(ReadOnlySpan<float> around, int distance)
    {
        float left = around[Centre - distance], right = around[Centre + distance];
        float above = around[Centre - distance * Side], below = around[Centre + distance * Side];
        float median = Quantiles.MedianOf(left, right, above, below);
        return float.IsNaN(median) ? float.MaxNumber(left + right, above + below) / 2 : median;
    }

    /// <summary>
    /// The level that a spot gives three neighbours: two beside it, and a third such or the corner between them.
    /// </summary>
    private static float LitOnThree(ReadOnlySpan<float> around)
    {
        float most = float.NegativeInfinity;
        foreach (int across in (ReadOnlySpan<int>)[-1, 1])
        {
            foreach (int down in (ReadOnlySpan<int>)[-Side, Side])
            {
                float opposite = float.MaxNumber(around[Centre - across], around[Centre - down]);
                float third = float.MaxNumber(around[Centre + across + down], opposite);
                most = float.MaxNumber(most, Math.Min(Math.Min(around[Centre + across], around[Centre + down]), third));
            }
        }

        return most;
    }

    /// <summary>The deviation of the rim's pixels, from their second differences.</summary>
    private static float Roughness(ReadOnlySpan<float> around)
    {
        Span<float> bends = stackalloc float[Rim.Length];
        int count = 0;
        for (int i = 0; i < Rim.Length; i++)
        {
            float before = around[Rim[(i + Rim.Length - 1) % Rim.Length]], after = around[Rim[(i + 1) % Rim.Length]];
            bends[count] = Math.Abs(before + after - 2 * around[Rim[i]]);
            count += float.IsFinite(bends[count]) ? 1 : 0;
        }

        return Quantiles.DeviationsPerMedian * Quantiles.At(bends[..count], ShareOfSmoothRim) / MathF.Sqrt(6);
    }

    /// <summary>One pixel of the rim may be hot itself.</summary>
    private static bool IsAboveRim(ReadOnlySpan<float> around, float level)
    {
        int higher = 0;
        foreach (int place in Rim)
        {
            higher += around[place] >= level ? 1 : 0;
        }

        return higher <= 1;
    }
}
