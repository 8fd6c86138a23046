using System.Numerics;
using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Maps;

/// <summary>Weighted means over the 5 x 5 pixels round each, within its slice.</summary>
internal static class LocalMeans
{
    private const int Reach = 2;

    /// <summary>NaN where no pixel around has a value and a weight.</summary>
    /// <param name="image">The values, of which NaN is skipped.</param>
    /// <param name="weights">Null for equal ones.</param>
    [MethodImpl(Compilation.Hot)]
    public static Volume Of(Volume image, Volume? weights = null)
    {
        Volume sums = new(image.Shape), totals = new(image.Shape);
        float[] values = image.Pixels, sum = sums.Pixels, total = totals.Pixels;
        for (int i = 0; i < values.Length; i++)
        {
            float weight = weights?.Pixels[i] ?? 1;
            if (float.IsFinite(weight * values[i]))
            {
                total[i] = weight;
                sum[i] = weight * values[i];
            }
        }

        AddNeighbours(sums);
        AddNeighbours(totals);
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] /= total[i];
        }

        return sums;
    }

    // A running sum would carry the rounding of one huge term along the row.
    private static void AddNeighbours(Volume image)
    {
        (int depth, int height, int width) = image.Shape;
        var alongX = new Volume(new(height, width));
        for (int z = 0; z < depth; z++)
        {
            for (int y = 0; y < height; y++)
            {
                Span<float> row = image.Row(z, y), sum = alongX.Row(0, y);
                row.CopyTo(sum);
                for (int shift = 1; shift <= Reach && shift < width; shift++)
                {
                    Add(row[shift..], sum);
                    Add(row[..^shift], sum[shift..]);
                }
            }

            for (int y = 0; y < height; y++)
            {
                image.Row(z, y).Clear();
                for (int near = Math.Max(y - Reach, 0); near <= Math.Min(y + Reach, height - 1); near++)
                {
                    Add(alongX.Row(0, near), image.Row(z, y));
                }
            }
        }
    }

    [MethodImpl(Compilation.Hot)]
    private static void Add(ReadOnlySpan<float> terms, Span<float> sums)
    {
        int x = 0;
        for (; x + Vector<float>.Count <= terms.Length; x += Vector<float>.Count)
        {
            (new Vector<float>(terms[x..]) + new Vector<float>(sums[x..])).CopyTo(sums[x..]);
        }

        for (; x < terms.Length; x++)
        {
            sums[x] += terms[x];
        }
    }
}
