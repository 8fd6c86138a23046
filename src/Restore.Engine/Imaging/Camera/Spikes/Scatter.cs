namespace Restore.Engine.Imaging.Camera.Spikes;

/// <summary>How far pixels stray from the median of their neighbours. It is measured by medians, so that hot pixels do not raise it.</summary>
/// <param name="Dark">The level of the darkest pixels.</param>
/// <param name="DarkVariance">The variance there.</param>
/// <param name="Slope">How fast it grows with the level, at most.</param>
/// <param name="Quantum">The value of one photon, as far as that shows. A single one must not pass for a hot pixel.</param>
internal sealed record Scatter(double Dark, double DarkVariance, double Slope, double Quantum)
{
    private const int MostPoints = 1 << 14, LeastInBin = 48;

    // Two bins of equal noise may differ by this factor.
    private const double Chance = 1.2;

    // Nothing counts as cleaner than this share of the range of levels.
    private const double LeastDeviation = 1e-3;

    private static readonly double[] BinEdges = [0, 0.2, 0.4, 0.6, 0.75, 0.87, 0.95, 0.985, 1];

    /// <summary>Null if there are too few pixels to tell.</summary>
    public static Scatter? Of(Volume[] images)
    {
        Points points = Points.Of(images);
        List<Bin> bins = [];
        for (int edge = 1, first = 0; edge < BinEdges.Length; edge++)
        {
            int end = (int)(BinEdges[edge] * points.Levels.Length);
            if (end - first >= LeastInBin)
            {
                double variance = Variance(points.Strays.AsSpan(first..end)), fine = Variance(points.Ripples.AsSpan(first..end));
                bins.Add(new(points.Levels[(first + end) / 2], variance, Math.Min(variance, fine)));
                first = end;
            }
        }

        return bins.Count > 0 ? Through(bins, LeastStep(points.Strays)) : null;
    }

    public double Deviation(double level) => Math.Sqrt(DarkVariance + Slope * Math.Max(level - Dark, 0));

    /// <summary>The excess that is so many deviations on the scale of the root of the counts, where their tail is normal.</summary>
    public double Threshold(double level, double deviations) => deviations * (Deviation(level) + deviations * Quantum / 4);

    private static double Variance(Span<float> sizes) => Math.Pow(Quantiles.DeviationsPerMedian * Quantiles.Median(sizes), 2);

    private static Scatter Through(List<Bin> bins, double step)
    {
        Bin dark = bins[0];
        double least = Math.Max(step, LeastDeviation * (bins[^1].Level - dark.Level));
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
    private static double LeastStep(float[] strays)
    {
        float least = float.PositiveInfinity;
        foreach (float stray in strays)
        {
            least = stray > 0 && stray < least ? stray : least;
        }

        return 2 * least;
    }

    /// <summary>The variance of the strays, and the part of it that is no detail of the scene.</summary>
    private sealed record Bin(double Level, double Variance, double OfNoise);

    /// <summary>Some pixels, darkest first.</summary>
    /// <param name="Levels">The second dimmest neighbour, which is seldom hot.</param>
    /// <param name="Strays">The distance from the median of the neighbours.</param>
    /// <param name="Ripples">The size of the second difference along both axes, in which smooth detail cancels.</param>
    private sealed record Points(float[] Levels, float[] Strays, float[] Ripples)
    {
        // Of the nine weights of that difference.
        private const float Norm = 6;

        public static Points Of(Volume[] images)
        {
            // Odd, so that it does not keep to a few columns.
            int stride = (int)(images.Sum(image => image.Shape.Count) / MostPoints) | 1;
            List<float> levels = [], strays = [], ripples = [];
            foreach (Volume image in images)
            {
                (_, int height, int width) = image.Shape;
                float[] pixels = image.Pixels;
                float Bend(int at) => pixels[at - 1] - 2 * pixels[at] + pixels[at + 1];
                for (int i = 0; i < pixels.Length; i += stride)
                {
                    (int row, int x) = Math.DivRem(i, width);
                    bool isInner = x > 0 && x < width - 1 && row % height > 0 && row % height < height - 1;
                    float ripple = isInner ? (Bend(i - width) - 2 * Bend(i) + Bend(i + width)) / Norm : float.NaN;
                    if (float.IsFinite(ripple))
                    {
                        float[] neighbours = [pixels[i - 1], pixels[i + 1], pixels[i - width], pixels[i + width]];
                        strays.Add(Math.Abs(pixels[i] - Quantiles.MedianOf(neighbours[0], neighbours[1], neighbours[2], neighbours[3])));
                        levels.Add(Quantiles.At(neighbours, 0.25));
                        ripples.Add(Math.Abs(ripple));
                    }
                }
            }

            var points = new Points([.. levels], [.. strays], [.. ripples]);
            Array.Sort(levels.ToArray(), points.Ripples);
            Array.Sort(points.Levels, points.Strays);
            return points;
        }
    }
}
