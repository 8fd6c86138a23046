namespace Restore.Engine.Imaging.Camera.Clipping;

/// <summary>The few highest values among all the pixels that it is shown, and how often each occurs.</summary>
internal sealed class TopValues
{
    private const int Kept = 9;

    // Highest first.
    private readonly float[] values = new float[Kept];
    private readonly long[] counts = new long[Kept];

    public TopValues() => values.AsSpan().Fill(float.NegativeInfinity);

    public float Highest => values[0];

    public long CountOfHighest => counts[0];

    /// <summary>The mean count of the values under the highest. Null if the image has only a few levels.</summary>
    public double? CountOfNext => counts[^1] > 0 ? (counts.Sum() - counts[0]) / (Kept - 1.0) : null;

    public void Add(ReadOnlySpan<float> pixels)
    {
        float least = values[^1];
        foreach (float pixel in pixels)
        {
            if (pixel >= least && float.IsFinite(pixel))
            {
                Count(pixel);
                least = values[^1];
            }
        }
    }

    private void Count(float value)
    {
        int place = 0;
        while (values[place] > value)
        {
            place++;
        }

        if (values[place] != value)
        {
            Array.Copy(values, place, values, place + 1, Kept - 1 - place);
            Array.Copy(counts, place, counts, place + 1, Kept - 1 - place);
            values[place] = value;
            counts[place] = 0;
        }

        counts[place]++;
    }
}
