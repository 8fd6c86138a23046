namespace Restore.Engine.Imaging.NoiseEstimation;

/// <summary>Measures white noise against brightness in a PSF's stop band, where dense spots and stars do not look like noise.</summary>
internal sealed class StopBandSurvey(NoiseWindow[] windows, StopBand band)
{
    // The top bins are narrow because in a star field nearly every window is sky.
    private static readonly double[] BinEdges = [0, 0.04, 0.12, 0.24, 0.38, 0.52, 0.66, 0.78, 0.88, 0.95, 0.985, 0.996, 1];

    // In deviations: the range that noise alone gives a window, and the most that the rest may leak, with a PSF somewhat sharper than it says.
    private const double RangeOfNoise = 5, MostLeaked = 0.4;
    private const double RangeOfFlat = 1.4 * RangeOfNoise;

    // A response of more deviations is a hot pixel's.
    private const double Outlying = 6;
    private const int Rounds = 5, LeastWindows = 24;

    // A variance's logarithm is uncertain by this over the root of the number of windows, which overlap, and by what the models leave out.
    private const double Scatter = 2, ModelError = 0.05;

    // Half the correlation that counts as one.
    private const double LeastAgreement = 0.05;

    // Noise reaches as far above its mean as below, which gives 0.5.
    private const double LopsidednessOfStars = 0.6;

    public NoisePoint[] Points()
    {
        List<NoisePoint> points = [];
        for (int bin = 1; bin < BinEdges.Length; bin++)
        {
            Span<NoiseWindow> alike = windows.AsSpan()[(int)(BinEdges[bin - 1] * windows.Length)..(int)(BinEdges[bin] * windows.Length)];
            if (Measure(alike, points is [.., var darker] ? darker.Variance : double.PositiveInfinity) is { } point)
            {
                points.Add(point);
            }
        }

        return [.. points];
    }

    /// <summary>What the flattest windows look like.</summary>
    /// <returns>Whether their neighbouring rows or columns agree, and whether they reach further above their mean than below it.</returns>
    public (bool AreCorrelated, bool AreLopsided) Flattest()
    {
        int count = windows.Length / 5;
        double alongY = 0, alongX = 0, lopsidedness = 0;
        foreach (NoiseWindow window in NoiseWindow.Sorted(windows, window => window.Range).AsSpan(0, count))
        {
            alongY += window.Agreement.Y;
            alongX += window.Agreement.X;
            lopsidedness += window.Lopsidedness;
        }

        return (Math.Max(alongY, alongX) >= LeastAgreement * count, lopsidedness > LopsidednessOfStars * count);
    }

    /// <summary>Each round leaves out the windows that could spoil the last round's variance, starting from a darker bin's. A bin that is all leak ends empty.</summary>
    private NoisePoint? Measure(ReadOnlySpan<NoiseWindow> bin, double variance)
    {
        double mean = 0, range = 0;
        int count = 0;
        for (int round = 0; round < Rounds; round++)
        {
            double widest = (RangeOfNoise + MostLeaked / band.Leak) * Math.Sqrt(variance), highest = Outlying * Outlying * variance;
            double energies = 0, means = 0, ranges = 0;
            count = 0;
            foreach (NoiseWindow window in bin)
            {
                if (window.Range <= widest && window.Energy <= highest)
                {
                    energies += window.Energy;
                    means += window.Mean;
                    ranges += window.Range;
                    count++;
                }
            }

            if (count < LeastWindows || energies == 0)
            {
                return null;
            }

            variance = energies / count;
            mean = means / count;
            range = ranges / count;
        }

        // Windows with structure still leak if the image is much sharper than its PSF says.
        bool isFlat = 2 * count > bin.Length && range < RangeOfFlat * Math.Sqrt(variance);
        return new(mean, variance, 1 / (ModelError * ModelError + Scatter * Scatter / count), isFlat);
    }
}
