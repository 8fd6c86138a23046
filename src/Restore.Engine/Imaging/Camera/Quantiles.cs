namespace Restore.Engine.Imaging.Camera;

/// <summary>Order statistics by Hoare's selection. They reorder the values, which must not be NaN.</summary>
internal static class Quantiles
{
    /// <summary>The standard deviation of normal values, over the median of their sizes.</summary>
    public const float DeviationsPerMedian = 1.4826f;

    public static float Median(Span<float> values) => At(values, 0.5);

    /// <summary>The value that a share of the others lie under. NaN if there are none.</summary>
    public static float At(Span<float> values, double share)
    {
        if (values.IsEmpty)
        {
            return float.NaN;
        }

        int rank = Math.Min((int)(share * values.Length), values.Length - 1);
        int first = 0, last = values.Length - 1;
        while (first < last)
        {
            float pivot = values[rank];
            int up = first, down = last;
            while (up <= down)
            {
                while (values[up] < pivot)
                {
                    up++;
                }

                while (values[down] > pivot)
                {
                    down--;
                }

                if (up <= down)
                {
                    (values[up], values[down]) = (values[down], values[up]);
                    up++;
                    down--;
                }
            }

            first = down < rank ? up : first;
            last = rank < up ? down : last;
        }

        return values[rank];
    }

    /// <summary>The mean of the middle two.</summary>
    public static float MedianOf(float a, float b, float c, float d) =>
        (Math.Max(Math.Min(a, b), Math.Min(c, d)) + Math.Min(Math.Max(a, b), Math.Max(c, d))) / 2;
}
