namespace Restore.Kernels.Fourier;

/// <summary>
/// How a line of a given length is transformed. The forward transform decimates in frequency and the
/// inverse in time, both in place, so the spectrum stays in digit-reversed order: a convolution does not mind.
/// </summary>
internal sealed class Factorisation
{
    /// <param name="length">The points of a line.</param>
    public Factorisation(int length)
    {
        Length = length;
        WorkLength = RadicesOf(length) is null ? SmoothFrom(2 * length - 1) : length;
        Radices = RadicesOf(WorkLength)!;
    }

    public int Length { get; }

    /// <summary>The length that the butterflies run on: longer than <see cref="Length"/> where Bluestein's algorithm is used.</summary>
    public int WorkLength { get; }

    public bool UsesChirp => WorkLength != Length;

    public int[] Radices { get; }

    /// <summary>The radices of a length with no prime factor above 7. Powers of two come first, so that strides are not.</summary>
    public static int[]? RadicesOf(int length)
    {
        var radices = new List<int>();
        foreach (int radix in (ReadOnlySpan<int>)[8, 4, 2, 7, 5, 3])
        {
            // 4 x 4 is cheaper than 8 x 2.
            while (length % radix == 0 && !(radix == 8 && length % 16 == 0 && length % 32 != 0))
            {
                radices.Add(radix);
                length /= radix;
            }
        }

        return length == 1 ? [.. radices] : null;
    }

    /// <summary>The frequency that the forward transform leaves at a position.</summary>
    public int FrequencyAt(int position) => UsesChirp ? position : WorkFrequencyAt(position);

    /// <summary>The inverse of <see cref="FrequencyAt"/>, as a table.</summary>
    public int[] Positions()
    {
        var positions = new int[Length];
        for (int position = 0; position < Length; position++)
        {
            positions[FrequencyAt(position)] = position;
        }

        return positions;
    }

    /// <summary>exp(-2 pi i k / n) for k below count, as pairs of floats.</summary>
    public static float[] Roots(int n, int count) => Pairs(count, k => -2.0 * k / n);

    /// <summary>exp(-pi i k^2 / Length), as pairs of floats.</summary>
    public float[] Chirp() => Pairs(Length, ChirpAngle);

    /// <summary>The filter of Bluestein's convolution, transformed in float64 and divided by its length, as pairs of floats.</summary>
    public float[] ChirpSpectrum()
    {
        var line = new System.Numerics.Complex[WorkLength];
        for (int k = 0; k < Length; k++)
        {
            line[k] = line[(WorkLength - k) % WorkLength] = Phase(-ChirpAngle(k)) / WorkLength;
        }

        int span = WorkLength;
        foreach (int radix in Radices)
        {
            line = Decimate(line, span, radix);
            span /= radix;
        }

        return [.. line.SelectMany(value => (float[])[(float)value.Real, (float)value.Imaginary])];
    }

    private static System.Numerics.Complex[] Decimate(System.Numerics.Complex[] line, int span, int radix)
    {
        var next = new System.Numerics.Complex[line.Length];
        int stride = span / radix;
        for (int i = 0; i < line.Length; i++)
        {
            int within = i % span, output = within / stride, j = within % stride;
            for (int k = 0; k < radix; k++)
            {
                next[i] += line[i - within + j + k * stride] * Phase(-2.0 * output * (j + k * stride) / span);
            }
        }

        return next;
    }

    private static System.Numerics.Complex Phase(double halfTurns) => new(double.CosPi(halfTurns), double.SinPi(halfTurns));

    private static float[] Pairs(int count, Func<int, double> halfTurns)
    {
        var pairs = new float[2 * count];
        for (int k = 0; k < count; k++)
        {
            (double sin, double cos) = double.SinCosPi(halfTurns(k));
            (pairs[2 * k], pairs[2 * k + 1]) = ((float)cos, (float)sin);
        }

        return pairs;
    }

    private static int SmoothFrom(int length)
    {
        while (RadicesOf(length) is null)
        {
            length++;
        }

        return length;
    }

    private double ChirpAngle(int k) => -(double)((long)k * k % (2L * Length)) / Length;

    private int WorkFrequencyAt(int position)
    {
        int frequency = 0, place = 1, span = WorkLength;
        foreach (int radix in Radices)
        {
            span /= radix;
            frequency += position / span * place;
            position %= span;
            place *= radix;
        }

        return frequency;
    }
}
