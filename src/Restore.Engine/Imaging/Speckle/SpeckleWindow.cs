using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Speckle;

/// <summary>A square of one slice, as intensities over their mean.</summary>
internal sealed class SpeckleWindow
{
    private const int MostPixels = 200_000, PixelsForMedian = 101;

    // With more zeros these are photons, and with more equal neighbours there is no noise to speak of.
    private const double MostZeros = 0.1, MostTies = 0.7;

    // One look has 1.44. Far more is the work of a few bright pixels, beside which the rest would round to nothing.
    private const double MostMeanOverMedian = 6;

    private readonly Volume image;
    private readonly Region part;
    private readonly Func<float, float> intensityOf;
    private readonly float[] values;

    private SpeckleWindow(Volume image, Region part, Func<float, float> intensityOf)
    {
        this.image = image;
        this.part = part;
        this.intensityOf = intensityOf;
        values = new float[part.Size.Count];
    }

    /// <summary>The median intensity of some of its pixels, which a few stars or ships do not raise.</summary>
    public double Brightness { get; private set; }

    /// <summary>The share of pixels that equal the one before.</summary>
    public double Ties { get; private set; }

    public ReadOnlySpan<float> Values => values;

    public int Side => part.Size.Width;

    /// <summary>Windows spread over a sample. Those that speckle cannot have made, or that have gaps, are left out.</summary>
    /// <param name="sample">The crops.</param>
    /// <param name="side">The side of a window.</param>
    /// <param name="intensityOf">Gives a pixel's intensity, or NaN if it says nothing.</param>
    public static SpeckleWindow[] Of(InputImages[] sample, int side, Func<float, float> intensityOf)
    {
        (int depth, int height, int width) = sample[0].Shape;
        int Places(int length) => length < side ? 0 : 2 * (length - side) / side + 1;
        int rows = Places(height), columns = Places(width);
        long places = (long)sample.Length * depth * rows * columns;
        long count = Math.Min(places, MostPixels / side / side);
        List<SpeckleWindow> windows = [];
        for (long i = 0; i < count; i++)
        {
            // An offset within each stretch keeps the windows from lining up in columns.
            long first = places * i / count;
            long place = first + i * i % (places * (i + 1) / count - first);
            (long slice, long inSlice) = Math.DivRem(place, rows * columns);
            int y = (int)(inSlice / columns) * side / 2;
            int x = (int)(inSlice % columns) * side / 2;
            var window = new SpeckleWindow(sample[slice / depth].Pixels, new((int)(slice % depth), y, x, new(side, side)), intensityOf);
            if (window.TryLoad())
            {
                windows.Add(window);
            }
        }

        return [.. windows];
    }

    /// <summary>
    /// The mean of (a - b)² / (a + b)² over pairs of pixels a lag apart. No pair adds more than 1, so edges and targets
    /// count little.
    /// </summary>
    public double Contrast(int axis, int lag)
    {
        PairSums sums = Pairs(axis, lag);
        return sums.Contrasts / sums.Count;
    }

    /// <summary>
    /// The relative variance that pixels a lag apart do not share: one over the looks if they share none. NaN if there are
    /// no such pixels.
    /// </summary>
    public double Variance(int axis, int lag)
    {
        PairSums sums = Pairs(axis, lag);
        return sums.Squares / (2 * sums.Products);
    }

    [MethodImpl(Compilation.Hot)]
    private static PairSums Sum(ReadOnlySpan<float> first, ReadOnlySpan<float> second, PairSums before)
    {
        Vector128<float> contrasts = default, squares = default, products = default;
        int count = first.Length - first.Length % Vector128<float>.Count;
        for (int i = 0; i < count; i += Vector128<float>.Count)
        {
            Vector128<float> a = Vector128.Create(first[i..]), b = Vector128.Create(second[i..]);
            contrasts += (a - b) * (a - b) / ((a + b) * (a + b) + Vector128.Create(LaneMath.Tiny));
            squares += (a - b) * (a - b);
            products += a * b;
        }

        return new(
            before.Count + count,
            before.Contrasts + Vector128.Sum(contrasts),
            before.Squares + Vector128.Sum(squares),
            before.Products + Vector128.Sum(products));
    }

    private PairSums Pairs(int axis, int lag)
    {
        if (axis == 0)
        {
            return InOtherSlice(lag) is { } other ? Sum(values, other.values, default) : default;
        }

        int step = axis == 1 ? lag * Side : lag;
        int length = axis == 1 ? Side : Side - lag;
        PairSums sums = default;
        for (int start = 0; start + step < values.Length; start += Side)
        {
            sums = Sum(values.AsSpan(start, length), values.AsSpan(start + step), sums);
        }

        return sums;
    }

    private float Median()
    {
        Span<float> some = stackalloc float[PixelsForMedian];
        for (int i = 0; i < some.Length; i++)
        {
            some[i] = values[i * values.Length / some.Length];
        }

        some.Sort();
        return some[some.Length / 2];
    }

    private SpeckleWindow? InOtherSlice(int lag)
    {
        int z = part.Z + lag < image.Shape.Depth ? part.Z + lag : part.Z - lag;
        var other = new SpeckleWindow(image, new(z, part.Y, part.X, part.Size), intensityOf);
        return z >= 0 && other.TryLoad() ? other : null;
    }

    [MethodImpl(Compilation.Hot)]
    private bool TryLoad()
    {
        double sum = 0;
        int zeros = 0, ties = 0;
        for (int y = 0; y < Side; y++)
        {
            ReadOnlySpan<float> row = image.Row(part.Z, part.Y + y).Slice(part.X, Side);
            for (int x = 0; x < Side; x++)
            {
                float intensity = intensityOf(row[x]);
                if (!float.IsFinite(intensity))
                {
                    return false;
                }

                // Subtracting a receiver's noise leaves a few pixels under zero.
                values[y * Side + x] = Math.Max(intensity, 0);
                sum += values[y * Side + x];
                zeros += intensity <= 0 ? 1 : 0;
                ties += x > 0 && row[x] == row[x - 1] ? 1 : 0;
            }
        }

        double mean = sum / values.Length;
        Brightness = Median();
        Ties = (double)ties / values.Length;
        foreach (ref float value in values.AsSpan())
        {
            value = (float)(value / mean);
        }

        return zeros <= MostZeros * values.Length && Ties <= MostTies && mean < MostMeanOverMedian * Brightness;
    }

    private readonly record struct PairSums(int Count, double Contrasts, double Squares, double Products);
}
