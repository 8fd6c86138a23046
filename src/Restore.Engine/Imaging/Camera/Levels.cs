namespace Restore.Engine.Imaging.Camera;

/// <summary>The brightness of a scene, less the offset, measured once on its sample so that all its tiles and frames agree.</summary>
/// <param name="Mean">The mean value.</param>
/// <param name="Spread">The standard deviation.</param>
/// <param name="Kurtosis">The fourth central moment over the squared variance: about 3 for a dense scene, hundreds for a star field.</param>
/// <param name="Least">The smallest value.</param>
/// <param name="NegativeShare">The share of pixels below zero.</param>
/// <param name="ZeroStandIn">Half the smallest positive value.</param>
/// <param name="AreWhole">Whether all values are whole numbers, as counts are.</param>
internal sealed record Levels(
    double Mean, double Spread, double Kurtosis, double Least, double NegativeShare, double ZeroStandIn, bool AreWhole)
{
    private const double DenseKurtosis = 3;
    private const double PeakednessExponent = 0.6;
    private const double MostPeakedness = 8;
    private const double FallbackZeroStandIn = 1e-6;

    /// <summary>The root mean square, or 1 for a black image. Values are divided by it inside.</summary>
    public double Scale => double.Hypot(Mean, Spread) is > 0 and var size ? size : 1;

    /// <summary>How much steeper the scene is than its contrast suggests: 1 if it is dense, up to 8 for a few bright objects.</summary>
    public double Peakedness => Math.Clamp(Math.Pow(Kurtosis / DenseKurtosis, PeakednessExponent), 1, MostPeakedness);

    public static Levels Measure(InputImages[] sample, RestoreOptions options)
    {
        double count = 0, sum = 0, squares = 0, negative = 0;
        float least = float.MaxValue, leastPositive = float.MaxValue;
        bool whole = true;
        foreach (InputImages crop in sample)
        {
            foreach (float pixel in crop.Pixels.Pixels)
            {
                float value = options.Signal(pixel);
                if (float.IsFinite(value))
                {
                    count++;
                    sum += value;
                    squares += (double)value * value;
                    negative += value < 0 ? 1 : 0;
                    least = value < least ? value : least;
                    leastPositive = value > 0 && value < leastPositive ? value : leastPositive;
                    whole &= MathF.Floor(pixel) == pixel;
                }
            }
        }

        double divisor = Math.Max(count, 1);
        double mean = sum / divisor;
        double spread = Math.Sqrt(Math.Max(0, squares / divisor - mean * mean));
        return new(
            mean,
            spread,
            Kurtosis: spread > 0 ? FourthMoment(sample, options, mean, spread) / count : DenseKurtosis,
            Least: count > 0 ? least : 0,
            NegativeShare: negative / divisor,
            ZeroStandIn: leastPositive < float.MaxValue ? leastPositive / 2.0 : FallbackZeroStandIn,
            AreWhole: whole);
    }

    private static double FourthMoment(InputImages[] sample, RestoreOptions options, double mean, double spread)
    {
        double sum = 0;
        double shrink = 1 / spread;
        foreach (InputImages crop in sample)
        {
            foreach (float pixel in crop.Pixels.Pixels)
            {
                double deviation = (options.Signal(pixel) - mean) * shrink;
                sum += float.IsFinite(pixel) ? deviation * deviation * deviation * deviation : 0;
            }
        }

        return sum;
    }
}
