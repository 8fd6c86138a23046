namespace Restore.Engine.Imaging.Camera.Striping;

/// <summary>
/// Measures the difference in level between two lines where the scene is flattest, so that a line along part of
/// them does not count.
/// </summary>
internal sealed class StepMeter(int longest)
{
    private const int LeastPixels = 8, PixelsOfMedian = 48;
    private const int Stretch = 8, Passes = 2;

    private readonly float[] differences = new float[longest];
    private readonly float[] means = new float[longest / Stretch], spreads = new float[longest / Stretch];
    private readonly float[] scratch = new float[Math.Max(2 * PixelsOfMedian, longest / Stretch)];

    /// <summary>NaN if too few pixels have data in both.</summary>
    public float Between(ReadOnlySpan<float> line, ReadOnlySpan<float> next)
    {
        int count = 0;
        for (int i = 0; i < line.Length; i++)
        {
            differences[count] = next[i] - line[i];
            count += float.IsFinite(differences[count]) ? 1 : 0;
        }

        if (count < LeastPixels)
        {
            return float.NaN;
        }

        float step = RoughMedian(count);
        int stretches = count / Stretch;
        Summarise(stretches);
        for (int pass = 0; pass < Passes; pass++)
        {
            step = Reweighted(step, stretches);
        }

        return step;
    }

    private float RoughMedian(int count)
    {
        int stride = Math.Max(1, count / PixelsOfMedian), taken = 0;
        for (int i = 0; i < count; i += stride)
        {
            scratch[taken++] = differences[i];
        }

        return Quantiles.Median(scratch.AsSpan(0, taken));
    }

    private void Summarise(int stretches)
    {
        for (int i = 0; i < stretches; i++)
        {
            float sum = 0, squares = 0;
            foreach (float difference in differences.AsSpan(i * Stretch, Stretch))
            {
                sum += difference;
            }

            means[i] = sum / Stretch;
            foreach (float difference in differences.AsSpan(i * Stretch, Stretch))
            {
                squares += (difference - means[i]) * (difference - means[i]);
            }

            spreads[i] = squares / Stretch;
        }
    }

    /// <summary>A stretch counts for less the further its differences are from the step so far.</summary>
    private float Reweighted(float step, int stretches)
    {
        float Misfit(int i) => spreads[i] + (means[i] - step) * (means[i] - step);
        for (int i = 0; i < stretches; i++)
        {
            scratch[i] = Misfit(i);
        }

        double usual = Quantiles.Median(scratch.AsSpan(0, stretches));
        double sum = 0, total = 0;
        for (int i = 0; i < stretches && usual > 0; i++)
        {
            double fit = usual / (usual + Misfit(i));
            sum += fit * fit * means[i];
            total += fit * fit;
        }

        return total > 0 ? (float)(sum / total) : step;
    }
}
