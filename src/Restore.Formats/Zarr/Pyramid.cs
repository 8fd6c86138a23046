using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Restore.Formats.Samples;

namespace Restore.Formats.Zarr;

/// <summary>The levels that we write. Each has the means of 2 x 2 pixels of the one before, in every slice.</summary>
internal static class Pyramid
{
    private const int ChunkSide = 512, CoarsestSide = 256;

    public static Shape[] Levels(Shape finest) =>
        Math.Max(finest.Height, finest.Width) <= CoarsestSide ? [finest] : [finest, .. Levels(Halved(finest))];

    public static Shape ChunkOf(Shape level) => new(Math.Min(level.Height, ChunkSide), Math.Min(level.Width, ChunkSide));

    public static Shape Halved(Shape shape) => new(shape.Depth, (shape.Height + 1) / 2, (shape.Width + 1) / 2);

    /// <summary>Halves a plane. Pixels with no data do not count.</summary>
    public static void Halve(SampleType type, ReadOnlySpan<byte> plane, Shape shape, Span<byte> half)
    {
        Halving halve = type switch
        {
            SampleType.UInt8 => Halve<byte>,
            SampleType.Int8 => Halve<sbyte>,
            SampleType.UInt16 => Halve<ushort>,
            SampleType.Int16 => Halve<short>,
            SampleType.UInt32 => Halve<uint>,
            SampleType.Int32 => Halve<int>,
            SampleType.Float32 => Halve<float>,
            SampleType.Float64 => Halve<double>,
            _ => throw new InvalidOperationException($"OME has no {type.Name()}."),
        };
        halve(plane, shape, half, type.IsInteger());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Halve<T>(ReadOnlySpan<byte> plane, Shape shape, Span<byte> half, bool rounds)
        where T : struct, INumber<T>
    {
        ReadOnlySpan<T> source = MemoryMarshal.Cast<byte, T>(plane);
        Span<T> target = MemoryMarshal.Cast<byte, T>(half);
        (_, int height, int width) = shape;
        for (int y = 0, index = 0; y < height; y += 2)
        {
            // A last row or column that has no partner counts twice.
            ReadOnlySpan<T> upper = source.Slice(y * width, width), lower = source.Slice(Math.Min(y + 1, height - 1) * width, width);
            for (int x = 0; x < width; x += 2)
            {
                int next = Math.Min(x + 1, width - 1);
                double a = double.CreateTruncating(upper[x]), b = double.CreateTruncating(upper[next]);
                double c = double.CreateTruncating(lower[x]), d = double.CreateTruncating(lower[next]);
                double mean = (a + b + c + d) / 4;
                mean = double.IsFinite(mean) ? mean : MeanOfFinite(a, b, c, d);
                target[index++] = T.CreateSaturating(rounds ? Math.Round(mean) : mean);
            }
        }
    }

    private static double MeanOfFinite(params ReadOnlySpan<double> values)
    {
        double sum = 0, count = 0;
        foreach (double value in values)
        {
            sum += double.IsFinite(value) ? value : 0;
            count += double.IsFinite(value) ? 1 : 0;
        }

        return sum / count;
    }

    private delegate void Halving(ReadOnlySpan<byte> plane, Shape shape, Span<byte> half, bool rounds);
}
