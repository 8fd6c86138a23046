namespace Restore.Engine.Imaging.Speckle;

/// <summary>The measured correlation of speckled intensities, as a product over the axes.</summary>
/// <param name="byAxis">For z, y and x, the correlation at lags from 1 on. It is 0 beyond them.</param>
internal sealed class SpeckleGrain(double[][] byAxis)
{
    public static SpeckleGrain White { get; } = new([[], [], []]);

    public bool IsWhite => Array.TrueForAll(byAxis, lags => lags.Length == 0);

    /// <summary>How many pixels of a slice share one independent sample.</summary>
    public double Area => Length(1) * Length(2);

    /// <summary>The grain of which only the correlation of neighbours is known.</summary>
    public static SpeckleGrain Modelled(Noise noise)
    {
        static double[] Lags(double ofNeighbours) =>
            ofNeighbours > 0 ? [.. Enumerable.Range(1, Noise.FarthestLag).Select(lag => Noise.Correlation(ofNeighbours, lag))] : [];
        return new([[], Lags(noise.CorrelationY), Lags(noise.CorrelationX)]);
    }

    public double At(int axis, int lag)
    {
        if (lag == 0)
        {
            return 1;
        }

        return Math.Abs(lag) <= Reach(axis) ? byAxis[axis][Math.Abs(lag) - 1] : 0;
    }

    /// <summary>The farthest lag at which there is any correlation.</summary>
    public int Reach(int axis) => byAxis[axis].Length;

    /// <summary>How many pixels along an axis share one independent sample.</summary>
    public double Length(int axis) => Math.Max(1, 1 + 2 * byAxis[axis].Sum());

    /// <summary>The summed covariance of two runs of pixels along an axis, one of them shifted.</summary>
    public double Overlap(int axis, int length, int shift = 0)
    {
        double sum = 0;
        for (int lag = 1 - length; lag < length; lag++)
        {
            sum += (length - Math.Abs(lag)) * At(axis, lag + shift);
        }

        return sum;
    }
}
