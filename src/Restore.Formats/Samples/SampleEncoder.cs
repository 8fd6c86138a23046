using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Restore.Formats.Samples;

/// <summary>Turns values into unscaled samples in the machine's byte order, and counts what did not fit.</summary>
internal sealed class SampleEncoder(SampleEncoding encoding)
{
    /// <summary>Values beyond the range of the type.</summary>
    public long Clipped { get; private set; }

    /// <summary>Values with a fraction that an integer type dropped.</summary>
    public long Rounded { get; private set; }

    /// <summary>No-data pixels written as 0, for want of a mark.</summary>
    public long Unmarked { get; private set; }

    public void Encode<TValue>(ReadOnlySpan<TValue> values, Span<byte> samples)
        where TValue : struct, IFloatingPointIeee754<TValue>
    {
        switch (encoding.Type)
        {
            case SampleType.UInt8:
                Round(values, samples);
                break;
            case SampleType.UInt16:
                Round(values, MemoryMarshal.Cast<byte, ushort>(samples));
                break;
            case SampleType.Float32:
                Cast(values, MemoryMarshal.Cast<byte, float>(samples));
                break;
            case SampleType.Float64:
                Cast(values, MemoryMarshal.Cast<byte, double>(samples));
                break;
            default:
                throw new InvalidOperationException($"Samples of {encoding.Type.Name()} can be copied, but not computed.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cast<TValue, TSample>(ReadOnlySpan<TValue> values, Span<TSample> samples)
        where TValue : struct, IFloatingPointIeee754<TValue>
        where TSample : struct, IFloatingPointIeee754<TSample>, IMinMaxValue<TSample>
    {
        for (int i = 0; i < values.Length; i++)
        {
            samples[i] = TSample.CreateTruncating(values[i]);
            if (TSample.IsInfinity(samples[i]) && TValue.IsFinite(values[i]))
            {
                samples[i] = TSample.CopySign(TSample.MaxValue, samples[i]);
                Clipped++;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Round<TValue, TSample>(ReadOnlySpan<TValue> values, Span<TSample> samples)
        where TValue : struct, IFloatingPointIeee754<TValue>
        where TSample : struct, IBinaryInteger<TSample>
    {
        double top = encoding.Type.Greatest();
        double mark = encoding.NoData ?? -1;
        long clipped = 0;
        long rounded = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double value = double.CreateTruncating(values[i]);
            double whole = Math.Round(value);
            double capped = whole > top ? top : whole;
            double stored = whole < 0 ? 0 : capped;
            if (double.IsFinite(value))
            {
                // A pixel with data must not come back as one without.
                if (stored == mark)
                {
                    stored = mark == top ? top - 1 : mark + 1;
                }

                clipped += stored != whole ? 1 : 0;
                rounded += whole != value ? 1 : 0;
            }
            else
            {
                stored = Math.Max(mark, 0);
                Unmarked += mark < 0 ? 1 : 0;
            }

            samples[i] = TSample.CreateTruncating((int)stored);
        }

        Clipped += clipped;
        Rounded += rounded;
    }
}
