namespace Restore.Engine.Imaging.Maps;

/// <summary>
/// The medians of a scene's flat and of its variances, measured once on its sample. Inside, both maps are divided by them,
/// so the unknown is in the input's units where the flat is typical, and the recipe's noise is that of a typical pixel.
/// </summary>
internal sealed record MapScales(double Flat, double Variance)
{
    private const int MostValues = 1 << 14;

    public static MapScales None { get; } = new(1, 1);

    /// <param name="sample">Crops whose pixels are NaN wherever they are left out.</param>
    public static MapScales Measure(InputImages[] sample) =>
        new(Median(sample, crop => crop.Flat), Median(sample, crop => crop.Variance));

    private static double Median(InputImages[] sample, Func<InputImages, Volume?> mapOf)
    {
        if (mapOf(sample[0]) is null)
        {
            return 1;
        }

        List<float> values = [];
        foreach (InputImages crop in sample)
        {
            float[] map = mapOf(crop)!.Pixels;
            values.AddRange(map.Where((_, index) => float.IsFinite(crop.Pixels.Pixels[index])));
        }

        // An odd stride does not fall in step with the columns.
        int stride = values.Count / MostValues | 1;
        float[] some = [.. values.Where((_, index) => index % stride == 0)];
        Array.Sort(some);
        return some.Length > 0 ? some[some.Length / 2] : 1;
    }
}
