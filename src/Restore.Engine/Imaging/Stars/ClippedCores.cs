namespace Restore.Engine.Imaging.Stars;

/// <summary>A saturated star. Its flux is about <paramref name="FluxOverCeiling"/> times the height at which it was cut off.</summary>
internal readonly record struct ClippedCore(Star Star, double Radius, double FluxOverCeiling);

/// <summary>Finds the saturated patches of a picture, and takes the round ones for stars.</summary>
internal sealed class ClippedCores
{
    /// <summary>A patch from which a bright line leads away is no star.</summary>
    public const double LeastRoundness = 0.8;

    // A disk fills 0.79 of its square.
    private const double LeastFilling = 0.55, MostElongation = 1.6;

    // A star cut off lower than this share of its peak is larger than its PSF can tell.
    private const double LeastShareOfPeak = 1e-4;

    // Such a star is as certain as any, and no more of its shape can be seen.
    private const double Significance = 10;

    private readonly Volume picture, filtered;
    private readonly float ceiling;
    private readonly HashSet<int> seen = [];

    public ClippedCores(Volume picture, double? saturation, Volume psf, StarFinder finder)
    {
        filtered = finder.Filtered;
        this.picture = picture;
        ceiling = (float)(saturation ?? double.PositiveInfinity);
        float[]? taps = null;
        for (int index = 0; index < picture.Pixels.Length && saturation is not null; index++)
        {
            if (picture.Pixels[index] >= ceiling && seen.Add(index))
            {
                taps ??= [.. psf.Pixels.OrderDescending()];
                Sort(PatchFrom(index), taps, finder.Shape);
            }
        }
    }

    public List<ClippedCore> Cores { get; } = [];

    /// <summary>The pixels of the other patches that stand alone: blends, and stars that have bled along a column.</summary>
    public List<int> Others { get; } = [];

    private void Sort(List<int> patch, float[] tapsByHeight, StarShape shape)
    {
        int width = picture.Shape.Width;
        int rows = patch.Max() / width - patch.Min() / width + 1;
        int columns = patch.Max(index => index % width) - patch.Min(index => index % width) + 1;
        int y = (int)Math.Round(patch.Average(index => index / width));
        int x = (int)Math.Round(patch.Average(index => index % width));
        if (Falls.Roundness(filtered, y, x, Math.Max(rows, columns) / 2.0 + shape.Far) < LeastRoundness)
        {
            return;
        }

        bool isRound = patch.Count >= LeastFilling * rows * columns && Math.Max(rows, columns) <= 1 + MostElongation * Math.Min(rows, columns);

        // The PSF has as many pixels above this height as the star has above the ceiling.
        float cut = patch.Count < tapsByHeight.Length ? (tapsByHeight[patch.Count - 1] + tapsByHeight[patch.Count]) / 2 : 0;
        if (!isRound || cut < LeastShareOfPeak * tapsByHeight[0])
        {
            Others.AddRange(patch);
            return;
        }

        Cores.Add(new(new(y - shape.PeakDown, x - shape.PeakAcross, Significance), Math.Sqrt(patch.Count / Math.PI), 1 / cut));
    }

    private List<int> PatchFrom(int first)
    {
        List<int> patch = [first];
        int width = picture.Shape.Width;
        for (int next = 0; next < patch.Count; next++)
        {
            foreach (int beside in StarSites.Disk(patch[next] / width, patch[next] % width, radius: 1, picture.Shape))
            {
                if (picture.Pixels[beside] >= ceiling && seen.Add(beside))
                {
                    patch.Add(beside);
                }
            }
        }

        return patch;
    }
}
