using System.Runtime.CompilerServices;
using Restore.Formats.Samples;

namespace Restore.Formats.Zarr;

/// <summary>The least and the greatest value of each channel, by which a viewer sets its contrast.</summary>
internal sealed class ChannelRanges(int channels, SampleType type)
{
    private readonly double[] least = [.. Enumerable.Repeat(double.PositiveInfinity, channels)];
    private readonly double[] greatest = [.. Enumerable.Repeat(double.NegativeInfinity, channels)];
    private double[] values = [];

    /// <summary>From 0 to 1 for a channel with no data.</summary>
    public (double Least, double Greatest) Of(int channel) => least[channel] <= greatest[channel] ? (least[channel], greatest[channel]) : (0, 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Include(int channel, ReadOnlySpan<byte> samples)
    {
        int count = samples.Length / type.Size();
        values = values.Length < count ? new double[count] : values;
        SampleDecoder.Decode(new SampleEncoding(type), samples, values.AsSpan(0, count));
        double low = least[channel], high = greatest[channel];
        foreach (double value in values.AsSpan(0, count))
        {
            if ((value < low || value > high) && double.IsFinite(value))
            {
                low = Math.Min(low, value);
                high = Math.Max(high, value);
            }
        }

        least[channel] = low;
        greatest[channel] = high;
    }
}
