namespace Restore.Engine.Imaging.Camera.Spikes;

/// <summary>
/// The spikes of a sample that are too sharp for its optics. One faint spike may be anything, but together they
/// show whether they spill.
/// </summary>
internal sealed class SpikeCensus
{
    // No spike counts for more than so many deviations of its spill.
    private const double MostSpill = 3, MostExcess = 60;
    private const double Significance = 3;
    private const int LeastSpots = 2;

    // Hot pixels are spread evenly. Spikes that share cells so much more often than by chance are a texture, or photons.
    private const int Cell = 8, LeastPairs = 4;
    private const double MostCrowding = 1.5;

    private readonly int spots;
    private readonly long pairs;
    private readonly double cells, spill, excess;

    public SpikeCensus(HotPixelRule rule, InputImages[] images)
    {
        HotPixelRule strictest = rule with { Limits = SpillLimits.OfSharpestSpot };
        foreach (InputImages image in images)
        {
            (int depth, int height, int width) = image.Shape;
            int across = (width + Cell - 1) / Cell, down = (height + Cell - 1) / Cell;
            int[] inCell = new int[depth * down * across];
            cells += CountOfData(image.Pixels) / (double)(Cell * Cell);
            foreach ((int index, Spike spike) in rule.Spikes(image))
            {
                if (rule.Limits.Exclude(spike, margin: 0))
                {
                    double deviation = rule.SpillDeviation(spike);
                    (int z, int y) = Math.DivRem(index / width, height);
                    pairs += inCell[(z * down + y / Cell) * across + index % width / Cell]++;
                    Count++;
                    Certain += strictest.IsHot(spike) ? 1 : 0;
                    spots += rule.IsSpot(spike) ? 1 : 0;
                    spill += Math.Clamp(spike.Spill / deviation, -MostSpill, MostSpill);
                    excess += Math.Min(spike.Excess / deviation, MostExcess);
                }
            }
        }
    }

    public int Count { get; }

    /// <summary>Those that no optics could have made.</summary>
    public int Certain { get; }

    /// <summary>Whether on average they spill less than the sharpest spot.</summary>
    public bool SeemHot => spill < SpillLimits.OfSharpestSpot.Spill * excess;

    /// <summary>Whether chance cannot explain that.</summary>
    public bool AreHot => spill + Significance * Math.Sqrt(Count) < SpillLimits.OfSharpestSpot.Spill * excess;

    public bool AreCrowded => pairs >= LeastPairs + MostCrowding * PairsByChance + Significance * Math.Sqrt(PairsByChance);

    private double PairsByChance => (double)Count * Count / (2 * cells);

    /// <summary>Whether real spots are among them.</summary>
    /// <param name="chance">The share that may seem so by being hot pixels on top of wider spots.</param>
    public bool HoldsSpots(double chance) =>
        AreCrowded || (spots >= LeastSpots && spots > chance * Count) || (!SeemHot && spill > Significance * Math.Sqrt(Count));

    private static int CountOfData(Volume image)
    {
        int count = 0;
        foreach (float pixel in image.Pixels)
        {
            count += float.IsNaN(pixel) ? 0 : 1;
        }

        return count;
    }
}
