using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Restore.Formats.Samples;

/// <summary>
/// Pairs of a real and an imaginary part, which are read as their intensity. A pair is moved about as one sample.
/// Reversing its bytes swaps its parts, which leaves the intensity as it is.
/// </summary>
/// <param name="Part">The type of each part.</param>
internal sealed record ComplexSamples(SampleType Part)
{
    /// <summary>It holds the intensity of 16-bit parts exactly, and that of any float32 without overflow.</summary>
    public const SampleType IntensityType = SampleType.Float64;

    /// <summary>A pair has no data if one part has this value, and the other has it too or is 0.</summary>
    public double? NoData { get; init; }

    public int Size => 2 * Part.Size();

    /// <summary>From the kind of the parts and the bits of a pair. Null if there is no such type.</summary>
    public static ComplexSamples? Of(char kind, int bits) => (kind, bits) switch
    {
        ('i', 32) => new(SampleType.Int16),
        ('i', 64) => new(SampleType.Int32),
        ('f', 64) => new(SampleType.Float32),
        ('f', 128) => new(SampleType.Float64),
        _ => null,
    };

    /// <summary>Writes samples of <see cref="IntensityType"/> for pairs in the machine's byte order.</summary>
    public void ToIntensities(ReadOnlySpan<byte> pairs, Span<byte> destination)
    {
        Span<double> intensities = MemoryMarshal.Cast<byte, double>(destination);
        switch (Part)
        {
            case SampleType.Int16:
                Square<short>(pairs, intensities);
                break;
            case SampleType.Int32:
                Square<int>(pairs, intensities);
                break;
            case SampleType.Float32:
                Square<float>(pairs, intensities);
                break;
            default:
                Square<double>(pairs, intensities);
                break;
        }
    }

    public override string ToString() => $"complex {Part.Name()}, read as its intensity" + (NoData is { } mark ? $", no data at {mark}" : "");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Square<T>(ReadOnlySpan<byte> pairs, Span<double> intensities)
        where T : struct, INumber<T>
    {
        ReadOnlySpan<T> parts = MemoryMarshal.Cast<byte, T>(pairs);
        double mark = NoData is { } given ? double.CreateTruncating(T.CreateSaturating(given)) : double.NaN;
        for (int i = 0; i < intensities.Length; i++)
        {
            double a = double.CreateTruncating(parts[2 * i]), b = double.CreateTruncating(parts[2 * i + 1]);
            bool isMarked = (a == mark && (b == mark || b == 0)) || (b == mark && a == 0);
            intensities[i] = isMarked ? double.NaN : a * a + b * b;
        }
    }
}
