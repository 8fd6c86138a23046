using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Imaging.NoiseEstimation;

/// <summary>
/// A small separable filter for the frequencies that a PSF cannot pass. What it gives is noise, however dense the
/// scene, and its taps have a sum of 0 and a sum of squares of 1, so that white noise keeps its variance.
/// </summary>
/// <param name="AlongY">The taps down a column.</param>
/// <param name="AlongX">As many along a row.</param>
/// <param name="Leak">The largest response to a point, over that point's peak in the image.</param>
internal sealed record StopBand(float[] AlongY, float[] AlongX, double Leak)
{
    // A longer filter leaks less, and gives fewer independent values.
    private const int ShortestSide = 3, LongestSide = 7;
    private const double SmallLeak = 0.002, MostLeak = 0.2;

    public int Side => AlongX.Length;

    /// <summary>Null if the PSF passes too much of every frequency.</summary>
    public static StopBand? Of(Volume psf)
    {
        Volume focus = PsfGrid.InFocus(psf);
        float peak = PsfGrid.Peak(focus).Value;
        StopBand best = WithSide(ShortestSide, focus, peak);
        for (int side = ShortestSide + 2; side <= LongestSide && best.Leak > SmallLeak; side += 2)
        {
            StopBand longer = WithSide(side, focus, peak);
            best = longer.Leak < best.Leak ? longer : best;
        }

        return best.Leak <= MostLeak ? best : null;
    }

    private static StopBand WithSide(int side, Volume focus, float peak)
    {
        float[] alongX = Quietest(focus, side);
        Volume columns = FilteredAndTransposed(focus, alongX);
        float[] alongY = Quietest(columns, side);
        float[] response = FilteredAndTransposed(columns, alongY).Pixels;
        return new(alongY, alongX, Math.Max(response.Max(), -response.Min()) / peak);
    }

    /// <summary>Capon's filter: of those that pass the highest frequency whole, the one that passes least of the rows.</summary>
    private static float[] Quietest(Volume rows, int side)
    {
        // The first keeps the equations well posed, and the second forces the taps to sum to 0.
        const double Ridge = 1e-7, MeanPenalty = 1e3;
        double[] correlation = [.. Enumerable.Range(0, side).Select(lag => Autocorrelation(rows, lag))];
        var equations = new double[side, side + 1];
        for (int i = 0; i < side; i++)
        {
            for (int j = 0; j < side; j++)
            {
                equations[i, j] = correlation[Math.Abs(i - j)] / Math.Max(correlation[0], double.Epsilon) + MeanPenalty + (i == j ? Ridge : 0);
            }

            equations[i, side] = i % 2 == 0 ? 1 : -1;
        }

        double[] taps = Solve(equations);
        double mean = taps.Average();
        double length = Math.Sqrt(taps.Sum(tap => (tap - mean) * (tap - mean)));
        return [.. taps.Select(tap => (float)((tap - mean) / length))];
    }

    private static double Autocorrelation(Volume rows, int lag)
    {
        double sum = 0;
        for (int y = 0; y < rows.Shape.Height; y++)
        {
            Span<float> row = rows.Row(0, y);
            for (int x = lag; x < row.Length; x++)
            {
                sum += (double)row[x] * row[x - lag];
            }
        }

        return sum;
    }

    private static Volume FilteredAndTransposed(Volume rows, float[] taps)
    {
        var result = new Volume(new(rows.Shape.Width + taps.Length - 1, rows.Shape.Height));
        for (int y = 0; y < rows.Shape.Height; y++)
        {
            Span<float> row = rows.Row(0, y);
            for (int x = 0; x < row.Length; x++)
            {
                for (int k = 0; k < taps.Length; k++)
                {
                    result[0, x + k, y] += taps[k] * row[x];
                }
            }
        }

        return result;
    }

    /// <summary>Gauss-Jordan elimination, which needs no pivoting on a positive definite matrix. The last column is the right side.</summary>
    private static double[] Solve(double[,] equations)
    {
        int count = equations.GetLength(0);
        for (int pivot = 0; pivot < count; pivot++)
        {
            for (int row = 0; row < count; row++)
            {
                double factor = row == pivot ? 0 : equations[row, pivot] / equations[pivot, pivot];
                for (int column = pivot; column <= count; column++)
                {
                    equations[row, column] -= factor * equations[pivot, column];
                }
            }
        }

        return [.. Enumerable.Range(0, count).Select(row => equations[row, count] / equations[row, row])];
    }
}
