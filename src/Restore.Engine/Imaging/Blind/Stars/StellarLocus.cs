namespace Restore.Engine.Imaging.Blind.Stars;

/// <summary>Tells stars from galaxies and blends: they are the smallest peaks of which many have one size, though that may change over the field.</summary>
internal static class StellarLocus
{
    // In logarithms of the size.
    private const double Tight = 0.06, Loose = 0.12;

    private const int LeastForVarying = 30, Rounds = 20;

    // Most peaks that are no stars are larger, so the fit passes under so many of the sizes.
    private const double Quantile = 0.35;

    /// <param name="peaks">Each has a spot.</param>
    /// <param name="field">The whole image.</param>
    public static Source[] Stars(Source[] peaks, Shape field)
    {
        double[] sizes = Array.ConvertAll(peaks, peak => Math.Log(peak.Spot!.Value.Sigma));
        double[] excess = OverSmallestMode(sizes);
        if (peaks.Length >= LeastForVarying && OverSurface(peaks, sizes, field) is var varying && Members(varying) > Members(excess))
        {
            excess = varying;
        }

        return [.. peaks.Where((_, index) => Math.Abs(excess[index]) < Loose)];
    }

    private static int Members(IEnumerable<double> excess) => excess.Count(value => Math.Abs(value) < Tight);

    private static double[] OverSmallestMode(double[] sizes)
    {
        int[] counts = Array.ConvertAll(sizes, size => Members(sizes.Select(other => other - size)));
        int most = counts.DefaultIfEmpty().Max();
        double mode = sizes.Where((_, index) => 2 * counts[index] > most).DefaultIfEmpty().Min();
        for (int round = 0; round < Rounds; round++)
        {
            mode = sizes.Where(size => Math.Abs(size - mode) < Tight).DefaultIfEmpty(mode).Average();
        }

        return Array.ConvertAll(sizes, size => size - mode);
    }

    private static double[] OverSurface(Source[] peaks, double[] sizes, Shape field)
    {
        const double LeastExcess = 0.005;
        var polynomial = new FieldPolynomial(field, Degree: 2);
        double[][] terms = Array.ConvertAll(peaks, peak => polynomial.At(peak.Y, peak.X));
        double[] excess = new double[peaks.Length];
        for (int round = 0; round < Rounds; round++)
        {
            var fit = new NormalEquations(polynomial.Count);
            for (int i = 0; i < peaks.Length; i++)
            {
                fit.Add(terms[i], sizes[i], (excess[i] > 0 ? Quantile : 1 - Quantile) / Math.Max(Math.Abs(excess[i]), LeastExcess));
            }

            double[] surface = [.. fit.Solve()];
            excess = [.. sizes.Select((size, i) => size - surface.Zip(terms[i], (a, b) => a * b).Sum())];
        }

        return excess;
    }
}
