namespace Restore.Engine.Imaging.Camera.Spikes;

/// <summary>
/// How far pixels stray from the median of their neighbours. It is measured by medians, so that hot pixels do not
/// raise it.
/// </summary>
/// <param name="Dark">The level of the darkest pixels.</param>
/// <param name="DarkVariance">The variance there.</param>
/// <param name="Slope">How fast it grows with the level, at most.</param>
/// <param name="Quantum">The value of one photon, as far as that shows. A single one must not pass for a hot pixel.</param>
internal sealed record Scatter(double Dark, double DarkVariance, double Slope, double Quantum)
{
    private const int MostPoints = 1 << 14, LeastInBin = 48;

    // Two bins of equal noise may differ by this factor.
    private const double Chance = 1.2;

    private static readonly double[] BinEdges = [0.2, 0.4, 0.6, 0.75, 0.87, 0.95, 0.985, 1];

    /// <summary>Null if there are too few pixels to tell.</summary>
    /// <param name="images">The sample.</param>
    /// <param name="leastShare">Nothing counts as cleaner than this share of the range of levels.</param>
    public static Scatter? Of(Volume[] images, double leastShare)
    {
        Point[] points = PointsOf(images);
        float[] levels = Array.ConvertAll(points, point => point.Level);
        List<Bin> bins = [];
        float low = float.NegativeInfinity;
        foreach (double edge in BinEdges)
        {
            float high = Quantiles.At(levels, edge);
            Point[] inBin = Array.FindAll(points, point => point.Level > low && point.Level <= high);
            if (inBin.Length >= LeastInBin)
            {
                bins.Add(Bin.Of(inBin));
                low = high;
            }
        }

        return bins.Count > 0 ? Through(bins, LeastStep(points), leastShare) : null;
    }

    public double Deviation(double level) => Math.Sqrt(DarkVariance + Slope * Math.Max(level - Dark, 0));

    /// <summary>
    /// The excess that is so many deviations on the scale of the root of the counts, where their tail is normal.
    /// </summary>
    public double Threshold(double level, double deviations) => deviations * (Deviation(level) + deviations * Quantum / 4);

    private static Scatter Through(List<Bin> bins, double step, double leastShare)
    {
        Bin dark = bins[0];
        double least = Math.Max(step, leastShare * (bins[^1].Level - dark.Level));
        double darkVariance = Math.Max(dark.Variance, least * least);
        double slope = 0, quantum = step;
        foreach (Bin bin in bins)
        {
            double rise = Math.Max(bin.Level - dark.Level, Math.Sqrt(darkVariance));
            slope = Math.Max(slope, (bin.Variance - Chance * darkVariance) / rise);
            quantum = Math.Max(quantum, (bin.OfNoise - Chance * darkVariance) / rise);
        }

        return new(dark.Level, darkVariance, slope, quantum);
    }

    /// <summary>The step between values, where they have one. A median of four lies on half steps.</summary>
    private static double LeastStep(Point[] points)
    {
        float least = float.PositiveInfinity;
        foreach (Point point in points)
        {
            least = point.Stray > 0 && point.Stray < least ? point.Stray : least;
        }

        return 2 * least;
    }

    private static Point[] PointsOf(Volume[] images)
    {
        // Odd, so that it does not keep to a few columns.
        int stride = (int)(images.Sum(image => image.Shape.Count) / MostPoints) | 1;
        List<Point> points = [];
        foreach (Volume image in images)
        {
            (_, int height, int width) = image.Shape;
            for (int i = 0; i < image.Pixels.Length; i += stride)
            {
                (int row, int x) = Math.DivRem(i, width);
                bool isInner = x > 0 && x < width - 1 && row % height > 0 && row % height < height - 1;
                if (isInner && Point.At(image.Pixels, i, width) is { } point)
                {
                    points.Add(point);
                }
            }
        }

        return [.. points];
    }

    /// <param name="Level">The second dimmest neighbour, which is seldom hot.</param>
    /// <param name="Stray">The pixel's distance from the median of its neighbours.</param>
    /// <param name="Ripple">The size of the second difference along both axes, in which smooth detail cancels.</param>
    private sealed record Point(float Level, float Stray, float Ripple)
    {
        // Of the nine weights of that difference.
        private const float Norm = 6;

        public static Point? At(float[] pixels, int index, int width)
        {
            float Bend(int at) => pixels[at - 1] - 2 * pixels[at] + pixels[at + 1];
            float ripple = (Bend(index - width) - 2 * Bend(index) + Bend(index + width)) / Norm;
            if (!float.IsFinite(ripple))
            {
                return null;
            }

            float[] around = [pixels[index - 1], pixels[index + 1], pixels[index - width], pixels[index + width]];
            float median = Quantiles.MedianOf(around[0], around[1], around[2], around[3]);
            return new(Quantiles.At(around, 0.25), Math.Abs(pixels[index] - median), Math.Abs(ripple));
        }
    }

    /// <param name="Level">The median level of its points.</param>
    /// <param name="Variance">That of their strays.</param>
    /// <param name="OfNoise">The part of it that is no detail of the scene.</param>
    private sealed record Bin(double Level, double Variance, double OfNoise)
    {
        public static Bin Of(Point[] points)
        {
            double Median(Converter<Point, float> part) => Quantiles.Median(Array.ConvertAll(points, part));
            double stray = Quantiles.DeviationsPerMedian * Median(point => point.Stray);
            double noise = Math.Min(stray, Quantiles.DeviationsPerMedian * Median(point => point.Ripple));
            return new(Median(point => point.Level), stray * stray, noise * noise);
        }
    }
}
