using System.Numerics;
using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Images;

/// <summary>Smooths on the host with a Gaussian that has just the variance asked for, however small. An image goes on like its edge.</summary>
internal static class GaussianFilter
{
    private const double ReachInDeviations = 3.5;
    private const int Bisections = 30;

    /// <summary>Symmetric taps that sum to 1.</summary>
    public static float[] Taps(double variance)
    {
        if (variance <= 0)
        {
            return [1];
        }

        // Sampling and cutting off both narrow a Gaussian.
        int reach = (int)Math.Ceiling(ReachInDeviations * Math.Sqrt(variance));
        double low = 0, high = variance + 1;
        for (int i = 0; i < Bisections; i++)
        {
            double middle = (low + high) / 2;
            double found = Sampled(middle, reach).Select((tap, index) => tap * Math.Pow(index - reach, 2)).Sum();
            low = found < variance ? middle : low;
            high = found < variance ? high : middle;
        }

        return Array.ConvertAll(Sampled(high, reach), tap => (float)tap);
    }

    /// <summary>Filters every slice in place, along y and x.</summary>
    public static void Apply(Volume image, float[] taps)
    {
        (int depth, int height, int width) = image.Shape;
        var padded = new float[width + taps.Length - 1];
        for (int z = 0; z < depth; z++)
        {
            Across(image.Pixels.AsSpan(z * height * width, height * width), width, taps);
            for (int y = 0; y < height; y++)
            {
                Along(image.Row(z, y), taps, padded);
            }
        }
    }

    public static void ApplyAlongZ(Volume image, float[] taps) => Across(image.Pixels, image.Shape.Height * image.Shape.Width, taps);

    private static double[] Sampled(double variance, int reach)
    {
        double[] taps = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(offset => Math.Exp(-0.5 * offset * offset / variance))];
        double sum = taps.Sum();
        return Array.ConvertAll(taps, tap => tap / sum);
    }

    private static void Along(Span<float> row, float[] taps, Span<float> padded)
    {
        int reach = taps.Length / 2;
        padded[..reach].Fill(row[0]);
        row.CopyTo(padded[reach..]);
        padded[(reach + row.Length)..].Fill(row[^1]);
        row.Clear();
        for (int tap = 0; tap < taps.Length; tap++)
        {
            Add(taps[tap], padded.Slice(tap, row.Length), row);
        }
    }

    /// <summary>Mixes lines of a length. Those that are overwritten and still needed wait in a ring.</summary>
    private static void Across(Span<float> values, int length, float[] taps)
    {
        int reach = taps.Length / 2;
        int lines = values.Length / length;
        int kept = Math.Min(reach + 1, lines);
        var ring = new float[kept * length];
        for (int line = 0; line < lines; line++)
        {
            Span<float> sum = values.Slice(line * length, length);
            sum.CopyTo(ring.AsSpan(line % kept * length));
            sum.Clear();
            for (int tap = 0; tap < taps.Length; tap++)
            {
                int other = Math.Clamp(line + tap - reach, 0, lines - 1);
                Add(taps[tap], other <= line ? ring.AsSpan(other % kept * length, length) : values.Slice(other * length, length), sum);
            }
        }
    }

    [MethodImpl(Compilation.Hot)]
    private static void Add(float factor, ReadOnlySpan<float> terms, Span<float> sums)
    {
        int x = 0;
        for (; x + Vector<float>.Count <= terms.Length; x += Vector<float>.Count)
        {
            (factor * new Vector<float>(terms[x..]) + new Vector<float>(sums[x..])).CopyTo(sums[x..]);
        }

        for (; x < terms.Length; x++)
        {
            sums[x] += factor * terms[x];
        }
    }
}
