namespace Restore.Engine.Imaging.Camera.Spikes;

/// <summary>
/// Tells hot pixels and cosmic rays by the few pixels around each, so that every tile and frame is judged alike.
/// </summary>
internal sealed record HotPixelRule(Scatter Scatter, SpillLimits Limits)
{
    // Noise passes the first once in a billion pixels. Among many hot pixels a few false ones cost nothing.
    public const double RareDeviations = 6, CommonDeviations = 4.5;

    // The deviation of a spill, over that of an excess.
    private const double SpillNoise = 0.7;

    // In deviations of the spill.
    private const double Margin = 2, PlainSpill = 3;

    // Less than this share of the excess may leak between the pixels of a sensor.
    private const double Crosstalk = 0.025;

    // A pixel beside a hotter one shows once that is gone.
    private const int Rounds = 5;

    // Measured from the dimmer neighbours, a real spot spills this share of what it does from the nearest.
    private const double SpillOfClump = 0.35;

    // The mean of the neighbours is quicker than their median, and a hot one among them raises it.
    private const double ShareOverMean = 0.7;

    /// <summary>Whether there are so many that fainter ones, and those that touch, are taken too.</summary>
    public bool AreCommon { get; init; }

    /// <summary>What the thresholds are multiplied by.</summary>
    public double Caution { get; init; } = 1;

    /// <summary>The typical value of an image of the variances, if there is one.</summary>
    public double TypicalVariance { get; init; } = 1;

    private double Deviations => AreCommon ? CommonDeviations : RareDeviations;

    public double SpillDeviation(Spike spike) => SpillNoise * Scatter.Deviation(spike.Level);

    /// <summary>Whether a spike has plainly lit its neighbours, and so is a real spot however sharp.</summary>
    public bool IsSpot(Spike spike) => spike.Halo > PlainSpill * SpillDeviation(spike) && spike.Spill > Crosstalk * spike.Excess;

    public bool IsHot(Spike spike) => Limits.Exclude(spike, Margin * SpillDeviation(spike)) && !IsSpot(spike);

    /// <summary>
    /// The indices of the hot pixels, and the image with each at the level of its neighbours. The one given is not
    /// changed.
    /// </summary>
    public (List<int> Indices, Volume Mended) Find(InputImages image)
    {
        HashSet<int> found = [];
        List<int> suspects = Suspects(image.Pixels);
        for (int round = 0; round < Rounds; round++)
        {
            List<int> hot = suspects.FindAll(index => LevelIfHot(image, index) is not null);
            if (hot.Count == 0)
            {
                break;
            }

            List<float> levels = hot.ConvertAll(index => LevelIfHot(image, index)!.Value);
            image = round == 0 ? image with { Pixels = new(image.Shape, [.. image.Pixels.Pixels]) } : image;
            for (int i = 0; i < hot.Count; i++)
            {
                image.Pixels.Pixels[hot[i]] = levels[i];
            }

            found.UnionWith(hot);
            float[] pixels = image.Pixels.Pixels;
            suspects = Around(hot, image.Shape).FindAll(index => IsAboveDimmest(pixels, index, image.Shape.Width));
        }

        return ([.. found], image.Pixels);
    }

    /// <summary>All spikes that stand out of the noise, hot or not.</summary>
    public IEnumerable<(int Index, Spike Spike)> Spikes(InputImages image)
    {
        foreach (int index in Suspects(image.Pixels))
        {
            if (SpikeAt(image, index) is { } spike)
            {
                yield return (index, spike);
            }
        }
    }

    /// <summary>The pixels whose judgement those have a part in.</summary>
    private static List<int> Around(List<int> indices, Shape shape)
    {
        HashSet<int> around = [];
        foreach (int index in indices)
        {
            for (long down = -Spike.Reach; down <= Spike.Reach; down++)
            {
                for (int across = -Spike.Reach; across <= Spike.Reach; across++)
                {
                    around.Add((int)Math.Clamp(index + down * shape.Width + across, 0, shape.Count - 1));
                }
            }
        }

        return [.. around];
    }

    private float? LevelIfHot(InputImages image, int index)
    {
        if (SpikeAt(image, index) is { } spike && (IsHot(spike) || IsSpot(spike)))
        {
            return IsSpot(spike) ? null : spike.Level;
        }

        (int z, int y, int x) = Place(image, index);
        if (!AreCommon || Clumps.At(image.Pixels, z, y, x) is not { } clump || !StandsOut(image, index, clump, RareDeviations))
        {
            return null;
        }

        return clump.Spill < SpillOfClump * Limits.Spill * clump.Excess ? clump.Level : null;
    }

    private Spike? SpikeAt(InputImages image, int index)
    {
        (int z, int y, int x) = Place(image, index);
        return Spike.At(image.Pixels, z, y, x) is { } spike && StandsOut(image, index, spike, Deviations) ? spike : null;
    }

    private static (int Z, int Y, int X) Place(InputImages image, int index)
    {
        (int row, int x) = Math.DivRem(index, image.Shape.Width);
        return (row / image.Shape.Height, row % image.Shape.Height, x);
    }

    private bool StandsOut(InputImages image, int index, Spike spike, double deviations)
    {
        double noisier = image.Variance is { } variance ? Math.Sqrt(Math.Max(variance.Pixels[index] / TypicalVariance, 1)) : 1;
        return spike.Excess > Caution * noisier * Scatter.Threshold(spike.Level, deviations);
    }

    /// <summary>A wider sieve for the few pixels beside hot ones, whose other neighbours may be hot too.</summary>
    private bool IsAboveDimmest(float[] pixels, int index, int width)
    {
        float At(long place) => pixels[Math.Clamp(place, 0, pixels.Length - 1)];
        float Dimmer(long step) => float.MinNumber(At(index - step), At(index + step));
        float dimmest = float.MinNumber(Dimmer(1), Dimmer(width));
        return pixels[index] - dimmest > Scatter.Threshold(dimmest, Deviations);
    }

    /// <summary>A quick first sieve, which is all that a clean image costs.</summary>
    private List<int> Suspects(Volume image)
    {
        (int depth, int height, int width) = image.Shape;
        float least = (float)(ShareOverMean * Scatter.Threshold(Scatter.Dark, Deviations));
        List<int> suspects = [];
        for (int row = 0; row < depth * height && Math.Min(height, width) > 1; row++)
        {
            (int z, int y) = Math.DivRem(row, height);
            ReadOnlySpan<float> pixels = image.Row(z, y);
            ReadOnlySpan<float> above = image.Row(z, Math.Abs(y - 1)), below = image.Row(z, y + 1 < height ? y + 1 : y - 1);
            for (int x = 0; x < pixels.Length; x++)
            {
                float sides = pixels[x > 0 ? x - 1 : 1] + pixels[x + 1 < pixels.Length ? x + 1 : x - 1];
                float mean = (sides + (above[x] + below[x])) / 4;
                if (pixels[x] - mean <= least || float.IsNaN(pixels[x]))
                {
                    continue;
                }

                if (float.IsNaN(mean) || pixels[x] - mean > ShareOverMean * Scatter.Threshold(mean, Deviations))
                {
                    suspects.Add(row * width + x);
                }
            }
        }

        return suspects;
    }
}
