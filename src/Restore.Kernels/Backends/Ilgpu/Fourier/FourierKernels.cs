using ILGPU;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;
using static ILGPU.Util.Utilities;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>The entry points of the device's Fourier transform. They use the same butterflies as the CPU.</summary>
[EntryPoints]
internal static class FourierKernels
{
    /// <summary>The complex points in a group's shared memory: 30 KB, within the 32 KB that OpenCL 1.2 promises.</summary>
    public const int TilePoints = 3840;

    /// <summary>Loads a tile, takes it forward, multiplies it and takes it back, or any stretch of those steps.</summary>
    public static void Tile(TileArguments call)
    {
        var (lines, multiplier, roots, passes) = call;
        var shared = SharedMemory.Allocate<float>(2 * TilePoints);
        int segments = passes.Length / passes.Span, points = passes.Span * passes.LinesPerTile;
        int firstLine = Grid.IdxX / segments * passes.LinesPerTile, firstPoint = Grid.IdxX % segments * passes.Span;
        for (int i = Group.IdxX; i < points; i += Group.DimX)
        {
            int line = lines.LineOf(i, passes.LinesPerTile, passes.Span), point = lines.PointOf(i, passes.LinesPerTile, passes.Span);
            var value = lines.Read(lines.Index(Math.Min(firstLine + line, lines.Count - 1), firstPoint + point));
            bool exists = firstLine + line < lines.Count;
            shared[point * passes.LinesPerTile + line] = Select(exists, value.Re.Value, 0f);
            shared[point * passes.LinesPerTile + line + TilePoints] = Select(exists, value.Im.Value, 0f);
        }

        Group.Barrier();
        for (int step = passes.FirstStep; step < passes.EndStep; step++)
        {
            if (step == passes.Passes)
            {
                MultiplyTile(shared, multiplier, passes, firstLine, firstPoint, lines.Count);
            }
            else
            {
                PassOverTile(shared, roots, passes, step);
            }

            Group.Barrier();
        }

        for (int i = Group.IdxX; i < points; i += Group.DimX)
        {
            int line = lines.LineOf(i, passes.LinesPerTile, passes.Span), point = lines.PointOf(i, passes.LinesPerTile, passes.Span);
            if (firstLine + line < lines.Count)
            {
                int held = point * passes.LinesPerTile + line;
                lines.Write(lines.Index(firstLine + line, firstPoint + point), new(shared[held], shared[held + TilePoints]));
            }
        }
    }

    /// <summary>One pass in global memory, for lines too long for a tile. A thread does one butterfly.</summary>
    public static void Pass(PassArguments call)
    {
        var (lines, roots, length, span, radix, inverse) = call;
        int thread = Grid.GlobalIndex.X, stride = span / radix, butterflies = length / radix;
        if (thread >= lines.Count * butterflies)
        {
            return;
        }

        int line = lines.LineOf(thread, lines.Count, butterflies), butterfly = lines.PointOf(thread, lines.Count, butterflies);
        int j = butterfly % stride, first = lines.Index(line, butterfly / stride * span + j);
        Butterfly(radix, new(lines.Values, roots, first, lines.ToImaginary, stride * lines.PointStep, j * (length / span), inverse));
    }

    /// <summary>Copies the first Kept points of each line times a chirp, and zeros up to Points.</summary>
    public static void Chirp(ChirpArguments call)
    {
        var (target, source, chirp, kept, points, sign) = call;
        int thread = Grid.GlobalIndex.X;
        if (thread >= target.Count * points)
        {
            return;
        }

        int line = target.LineOf(thread, target.Count, points), point = target.PointOf(thread, target.Count, points);
        var value = new Complex<Lane1>(0f, 0f);
        if (point < kept)
        {
            value = source.Read(source.Index(line, point)).Times(chirp[2 * point], chirp[2 * point + 1] * sign);
        }

        target.Write(target.Index(line, point), value);
    }

    /// <summary>Applies <see cref="RealPairs"/> between the halved rows and their spectra, which are in natural order.</summary>
    public static void Exchange(ExchangeArguments call)
    {
        var (rows, spectrum, roots, positions, half, inverse) = call;
        int line = Grid.GlobalIndex.X / (half / 2 + 1), k = Grid.GlobalIndex.X % (half / 2 + 1);
        if (line >= rows.Count)
        {
            return;
        }

        int lowRow = rows.Index(line, (int)positions[k]), highRow = rows.Index(line, (int)positions[(half - k) % half]);
        int lowFrequency = spectrum.Index(line, k), highFrequency = spectrum.Index(line, half - k);
        if (inverse == 0)
        {
            Complex<Lane1> low = rows.Read(lowRow), high = rows.Read(highRow);
            RealPairs.Exchange<Lane1>(ref low, ref high, roots[2 * k], roots[2 * k + 1]);
            spectrum.Write(lowFrequency, low);
            spectrum.Write(highFrequency, high);
        }
        else
        {
            Complex<Lane1> low = spectrum.Read(lowFrequency), high = spectrum.Read(highFrequency);
            RealPairs.Exchange<Lane1>(ref low, ref high, -roots[2 * k], roots[2 * k + 1]);
            rows.Write(highRow, high);
            rows.Write(lowRow, low);
        }
    }

    private static void MultiplyTile(ArrayView<float> shared, DeviceLines multiplier, TilePasses passes, int firstLine, int firstPoint, int count)
    {
        for (int i = Group.IdxX; i < passes.Span * passes.LinesPerTile; i += Group.DimX)
        {
            var factor = multiplier.Read(multiplier.Index(Math.Min(firstLine + i % passes.LinesPerTile, count - 1), firstPoint + i / passes.LinesPerTile));
            var value = new Complex<Lane1>(shared[i], shared[i + TilePoints]).Times(factor.Re * passes.ReScale, factor.Im * passes.ImScale);
            shared[i] = value.Re.Value;
            shared[i + TilePoints] = value.Im.Value;
        }
    }

    private static void PassOverTile(ArrayView<float> shared, ArrayView<float> roots, TilePasses passes, int step)
    {
        int inverse = Select(step > passes.Passes, 1, 0), pass = Select(step > passes.Passes, 2 * passes.Passes - step, step);
        int span = passes.Span;
        for (int earlier = 0; earlier < pass; earlier++)
        {
            span /= passes.Radix(earlier);
        }

        int radix = passes.Radix(pass), stride = span / radix, width = passes.LinesPerTile;
        for (int i = Group.IdxX; i < passes.Span / radix * width; i += Group.DimX)
        {
            int butterfly = i / width, j = butterfly % stride, first = (butterfly / stride * span + j) * width + i % width;
            Butterfly(radix, new(shared, roots, first, TilePoints, stride * width, j * (passes.Length / span), inverse));
        }
    }

    private static void Butterfly(int radix, Points points)
    {
        if (radix == 8)
        {
            Radix8.Apply<Lane1, Points>(points);
        }
        else if (radix == 7)
        {
            Radix7.Apply<Lane1, Points>(points);
        }
        else if (radix == 5)
        {
            Radix5.Apply<Lane1, Points>(points);
        }
        else if (radix == 4)
        {
            Radix4.Apply<Lane1, Points>(points);
        }
        else if (radix == 3)
        {
            Radix3.Apply<Lane1, Points>(points);
        }
        else
        {
            Radix2.Apply<Lane1, Points>(points);
        }
    }

    /// <summary>The inverse swaps real and imaginary parts and twiddles before the butterfly; the forward pass twiddles after it.</summary>
    private readonly struct Points(ArrayView<float> values, ArrayView<float> roots, int first, int toImaginary, int step, int root, int inverse) : IPoints<Lane1>
    {
        private readonly int re = first + inverse * toImaginary, im = first + (1 - inverse) * toImaginary;

        public Complex<Lane1> this[int index]
        {
            get => Twiddled(new(values[re + index * step], values[im + index * step]), index, inverse);
            set
            {
                value = Twiddled(value, index, 1 - inverse);
                values[re + index * step] = value.Re.Value;
                values[im + index * step] = value.Im.Value;
            }
        }

        private Complex<Lane1> Twiddled(Complex<Lane1> value, int index, int now) =>
            index == 0 ? value : value.Times(roots[2 * index * root * now], roots[2 * index * root * now + 1]);
    }
}
