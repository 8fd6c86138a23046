using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Restore.Formats.Samples;

/// <summary>Turns stored samples, in the machine's byte order, into values.</summary>
internal static class SampleDecoder
{
    /// <summary>Fills <paramref name="values"/>. Marked samples become NaN; infinities stay.</summary>
    /// <returns>How many finite samples were too large for the type of the values.</returns>
    public static int Decode<TValue>(SampleEncoding encoding, ReadOnlySpan<byte> samples, Span<TValue> values)
        where TValue : struct, IFloatingPointIeee754<TValue> => encoding.Type switch
        {
            SampleType.UInt8 => Decode<byte, TValue>(encoding, samples, values),
            SampleType.Int8 => Decode<sbyte, TValue>(encoding, samples, values),
            SampleType.UInt16 => Decode<ushort, TValue>(encoding, samples, values),
            SampleType.Int16 => Decode<short, TValue>(encoding, samples, values),
            SampleType.UInt32 => Decode<uint, TValue>(encoding, samples, values),
            SampleType.Int32 => Decode<int, TValue>(encoding, samples, values),
            SampleType.UInt64 => Decode<ulong, TValue>(encoding, samples, values),
            SampleType.Int64 => Decode<long, TValue>(encoding, samples, values),
            SampleType.Float16 => Decode<Half, TValue>(encoding, samples, values),
            SampleType.Float32 => Decode<float, TValue>(encoding, samples, values),
            _ => Decode<double, TValue>(encoding, samples, values),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InfinitiesToNaN(Span<float> values)
    {
        // x - x is 0 for a finite x and NaN otherwise.
        Span<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        foreach (ref Vector<float> vector in vectors)
        {
            vector = Vector.ConditionalSelect(Vector.Equals(vector - vector, Vector<float>.Zero), vector, new Vector<float>(float.NaN));
        }

        foreach (ref float value in values[(vectors.Length * Vector<float>.Count)..])
        {
            value = float.IsFinite(value) ? value : float.NaN;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Decode<TSample, TValue>(SampleEncoding encoding, ReadOnlySpan<byte> bytes, Span<TValue> values)
        where TSample : struct, INumber<TSample>
        where TValue : struct, IFloatingPointIeee754<TValue>
    {
        ReadOnlySpan<TSample> samples = MemoryMarshal.Cast<byte, TSample>(bytes)[..values.Length];
        if (encoding.IsScaled || encoding.NoData is not null || (typeof(TSample) == typeof(double) && typeof(TValue) == typeof(float)))
        {
            return DecodeWithCare(encoding, samples, values);
        }

        if (typeof(TSample) == typeof(TValue))
        {
            MemoryMarshal.Cast<TSample, TValue>(samples).CopyTo(values);
            return 0;
        }

        int done = typeof(TSample) == typeof(ushort) && typeof(TValue) == typeof(float)
            ? Widen(MemoryMarshal.Cast<TSample, Vector<ushort>>(samples), MemoryMarshal.Cast<TValue, Vector<float>>(values))
            : 0;
        for (int i = done; i < values.Length; i++)
        {
            values[i] = TValue.CreateTruncating(samples[i]);
        }

        return 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int DecodeWithCare<TSample, TValue>(SampleEncoding encoding, ReadOnlySpan<TSample> samples, Span<TValue> values)
        where TSample : struct, INumber<TSample>
        where TValue : struct, IFloatingPointIeee754<TValue>
    {
        bool marked = encoding.NoData is not null;
        bool scaled = encoding.IsScaled;
        TSample mark = TSample.CreateSaturating(encoding.NoData ?? 0);
        double scale = encoding.Scale;
        double zero = encoding.Zero;

        // The end of float32's range is a common mark, and is often spelt with too few digits to match.
        const double NearFloat32End = 3.4028e38;
        double extreme = Math.Abs(encoding.NoData ?? 0) >= NearFloat32End ? NearFloat32End : double.NaN;
        int overflows = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double value = marked && samples[i] == mark ? double.NaN : double.CreateTruncating(samples[i]);
            if (Math.Abs(value) >= extreme)
            {
                value = double.NaN;
            }
            else if (scaled)
            {
                value = zero + scale * value;
            }

            values[i] = TValue.CreateTruncating(value);
            overflows += TValue.IsInfinity(values[i]) && double.IsFinite(value) ? 1 : 0;
        }

        return overflows;
    }

    // 16-bit counts are what cameras give, so they get a vector loop of their own.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Widen(ReadOnlySpan<Vector<ushort>> samples, Span<Vector<float>> values)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            Vector.Widen(samples[i], out Vector<uint> low, out Vector<uint> high);
            values[2 * i] = Vector.ConvertToSingle(Vector.AsVectorInt32(low));
            values[2 * i + 1] = Vector.ConvertToSingle(Vector.AsVectorInt32(high));
        }

        return samples.Length * Vector<ushort>.Count;
    }
}
