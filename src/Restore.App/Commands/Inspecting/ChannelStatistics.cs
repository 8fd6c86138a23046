using Restore.Formats;
using Restore.Formats.Samples;

namespace Restore.App.Commands.Inspecting;

/// <summary>The range of one channel over all time points, measured in bounded memory.</summary>
internal sealed class ChannelStatistics
{
    private double least = double.PositiveInfinity, greatest = double.NegativeInfinity, sum;
    private long valid, missing, saturated;

    public static ChannelStatistics Measure(ImageReader reader, int channel, CancellationToken cancellation)
    {
        ImageDescription image = reader.Description;
        var statistics = new ChannelStatistics();
        int most = (int)Math.Min(image.Shape.Count, Chunks.Pixels);
        byte[] samples = new byte[most * image.SampleType.Size()];
        double[] values = new double[most];
        for (int time = 0; time < image.Times; time++)
        {
            foreach (Region chunk in reader.Split(Region.All(image.Shape)))
            {
                cancellation.ThrowIfCancellationRequested();
                Span<double> part = values.AsSpan(0, (int)chunk.Size.Count);
                reader.ReadSamples(time, channel, chunk, samples);
                SampleDecoder.Decode(image.Encoding, samples, part);
                statistics.Add(part, image.Saturation ?? double.PositiveInfinity);
            }
        }

        return statistics;
    }

    public override string ToString() =>
        (valid == 0 ? "empty" : $"{Brief(least)} to {Brief(greatest)}, mean {sum / valid:G6}")
        + (saturated > 0 ? $", {saturated} saturated" : "")
        + (missing > 0 ? $", {missing} with no data" : "");

    private static string Brief(double value) => double.IsInteger(value) && Math.Abs(value) < 1e15 ? $"{value:F0}" : $"{value:G7}";

    private void Add(ReadOnlySpan<double> values, double saturation)
    {
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
            {
                missing++;
                continue;
            }

            least = value < least ? value : least;
            greatest = value > greatest ? value : greatest;
            saturated += value >= saturation ? 1 : 0;
            sum += value;
            valid++;
        }
    }
}
