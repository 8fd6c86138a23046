using Restore.Kernels.Patches;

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
    private const double CorrelationMarginOfOneBlock = 0.6;
    private const double MostCorrelation = 0.8;
    private const double MostGain = 10;
    private const double MostLeak = 5;
    private const int LeastFlatBlocks = 4;
    private const int Side = Patch.Side;

    // Limits on a block's coarse energy, as multiples of the fine energy.
    private const double MostStructure = 2000;
    private const double MostStructureIfFlat = 4;
    private const double MostStructureOfNoise = 2.7;

    // A block has 16 fine coefficients; the model error stands for what the models leave out.
    private const double BlockError = 0.25;
    private const double ModelError = 0.01;

    private const double LeastShareOfLowEnergy = 0.1;

    public BlockSurvey(List<NoiseBlock> blocks)
    {
        double[] alongX = new double[Side], alongY = new double[Side];
        List<NoisePoint> points = [];
        int flatCount = 0;
        double leastStructure = double.PositiveInfinity;
        for (int bin = 1; bin < BinEdges.Length; bin++)
        {
            int first = (int)(BinEdges[bin - 1] * blocks.Count);
            int end = (int)(BinEdges[bin] * blocks.Count);
            List<NoiseBlock> flat = Flattest(blocks[first..end]);
            double fine = flat.Count == 0 ? 0 : flat.Average(block => block.Fine);

            // Where even the flattest blocks are all structure, as round a bright star, they say nothing about noise.
            if (fine > 0 && flat[0].Coarse < MostStructure * fine)
            {
                double weight = 1 / (ModelError + BlockError / flat.Count);
                bool isFlat = flat[^1].Coarse < MostStructureIfFlat * fine;
                points.Add(new(flat.Average(block => block.Mean), fine, weight, isFlat));
                leastStructure = Math.Min(leastStructure, flat[flat.Count / 2].Coarse / fine);
                flatCount += flat.Count;
                foreach (NoiseBlock block in flat)
                {
                    double lowEnergies = block.AlongX[1] + block.AlongY[1] + block.AlongX[2] + block.AlongY[2];
                    double energy = Math.Max(fine, LeastShareOfLowEnergy * lowEnergies / 4);
                    Accumulate(block, 1 / energy, alongX, alongY);
                }
            }
        }

        (CorrelationX, double gainX) = Colour(alongX, flatCount);
        (CorrelationY, double gainY) = Colour(alongY, flatCount);

        // Correlated noise has its own share of low frequencies. Far more than that is the image, leaking into a cleaner noise.
        if (leastStructure > MostLeak * (2 * gainX - 1) * (2 * gainY - 1))
        {
            CorrelationX = 0;
            CorrelationY = 0;
            gainX = 1;
            gainY = 1;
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
        int least = Math.Min(bin.Count, Math.Max(LeastFlatBlocks, bin.Count / 10));
        double typical = bin[..least].Select(block => block.Fine).Order().ElementAt(least / 2);
        double limit = Math.Max(bin[least - 1].Coarse, MostStructureOfNoise * typical);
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
        double threshold = LeastCorrelation + CorrelationMarginOfOneBlock / Math.Sqrt(blocks);
        if (correlation > threshold)
        {
            return (Math.Min(correlation, MostCorrelation), Math.Min(total / upper / 2, MostGain));
        }

        return (0, 1);
    }
}
