using Restore.Engine.Imaging.Finishing;

namespace Restore.Engine.Imaging.NoiseEstimation;

/// <summary>
/// Measures the noise against brightness, and its correlation, on the flattest blocks of each brightness.
/// Flatness is judged by low frequencies and noise by high ones, so choosing does not bias measuring: the idea
/// of Ponomarenko and others, "An automatic approach to lossy compression of AVIRIS images".
/// </summary>
internal sealed class BlockSurvey
{
    // The top bins are narrow because in a star field nearly every block is sky.
    private static readonly double[] BinEdges = [0, 0.04, 0.12, 0.24, 0.38, 0.52, 0.66, 0.78, 0.88, 0.95, 0.985, 1];

    private const double LeastCorrelation = 0.1;
    private const double MostStructure = 2000, MostLeak = 5;
    private const int Side = Patch.Side;

    public BlockSurvey(List<NoiseBlock> blocks)
    {
        double[] alongX = new double[Side], alongY = new double[Side];
        List<NoisePoint> points = [];
        int flatCount = 0;
        double leastStructure = double.PositiveInfinity;
        for (int bin = 1; bin < BinEdges.Length; bin++)
        {
            List<NoiseBlock> flat = Flattest(blocks[(int)(BinEdges[bin - 1] * blocks.Count)..(int)(BinEdges[bin] * blocks.Count)]);
            double fine = flat.Count == 0 ? 0 : flat.Average(block => block.Fine);

            // Where even the flattest blocks are all structure, as round a bright star, they say nothing about noise.
            if (fine > 0 && flat[0].Coarse < MostStructure * fine)
            {
                // A block has 16 fine coefficients; the constant stands for what the models leave out.
                points.Add(new(flat.Average(block => block.Mean), fine, 1 / (0.01 + 0.25 / flat.Count), flat[^1].Coarse < 4 * fine));
                leastStructure = Math.Min(leastStructure, flat[flat.Count / 2].Coarse / fine);
                flatCount += flat.Count;
                flat.ForEach(block => Accumulate(block, 1 / Math.Max(fine, 0.1 * (block.AlongX[1] + block.AlongY[1] + block.AlongX[2] + block.AlongY[2]) / 4), alongX, alongY));
            }
        }

        (CorrelationX, double gainX) = Colour(alongX, flatCount);
        (CorrelationY, double gainY) = Colour(alongY, flatCount);

        // Correlated noise has its own share of low frequencies. Far more than that is the image, leaking into a cleaner noise.
        if (leastStructure > MostLeak * (2 * gainX - 1) * (2 * gainY - 1))
        {
            (CorrelationX, CorrelationY, gainX, gainY) = (0, 0, 1, 1);
        }

        Points = [.. points.Select(point => point with { Variance = point.Variance * gainX * gainY })];
    }

    public NoisePoint[] Points { get; }

    public double CorrelationY { get; }

    public double CorrelationX { get; }

    /// <summary>The flattest tenth, and every other block whose low frequencies noise alone could explain.</summary>
    private static List<NoiseBlock> Flattest(List<NoiseBlock> bin)
    {
        if (bin.Count == 0)
        {
            return bin;
        }

        bin.Sort((a, b) => a.Coarse.CompareTo(b.Coarse));
        int least = Math.Min(bin.Count, Math.Max(4, bin.Count / 10));
        double typical = bin[..least].Select(block => block.Fine).Order().ElementAt(least / 2);
        double limit = Math.Max(bin[least - 1].Coarse, 2.7 * typical);
        return bin.FindAll(block => block.Coarse <= limit);
    }

    private static void Accumulate(NoiseBlock block, double weight, double[] alongX, double[] alongY)
    {
        for (int k = 0; k < Side; k++)
        {
            alongX[k] += weight * block.AlongX[k];
            alongY[k] += weight * block.AlongY[k];
        }
    }

    /// <summary>The correlation of neighbours that a spectrum implies, and its whole energy over that of its upper half.</summary>
    private static (double Correlation, double Gain) Colour(double[] spectrum, int blocks)
    {
        // Edges along the other axis fill frequency 0, so it takes its neighbour's value.
        spectrum[0] = spectrum[1];
        double total = 0, lagged = 0, upper = 0;
        for (int k = 0; k < Side; k++)
        {
            total += spectrum[k];
            upper += k >= Side / 2 ? spectrum[k] : 0;
            lagged += spectrum[k] * Math.Cos((k + 0.5) * Math.PI / Side);
        }

        double correlation = lagged / total;
        return correlation > LeastCorrelation + 0.6 / Math.Sqrt(blocks) ? (Math.Min(correlation, 0.8), Math.Min(total / upper / 2, 10)) : (0, 1);
    }
}
