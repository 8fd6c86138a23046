namespace Restore.Engine;

/// <summary>What the cosine transform of one 8 x 8 block says about the noise there, relative to the scene's scale.</summary>
internal sealed class NoiseBlock
{
    private const int MostBlocks = 6000, Side = Patch.Side, Half = Side / 2;

    private NoiseBlock(ReadOnlySpan<float> coefficients)
    {
        Mean = coefficients[0] / Side;
        for (int u = 0; u < Side; u++)
        {
            for (int v = 0; v < Side; v++)
            {
                double energy = coefficients[u * Side + v] * coefficients[u * Side + v];
                Fine += u >= Half && v >= Half ? energy / 16 : 0;
                Coarse += u < Half && v < Half && u + v > 1 ? energy / 13 : 0;
                AlongX[u] += v >= Half ? energy / Half : 0;
                AlongY[v] += u >= Half ? energy / Half : 0;
            }
        }
    }

    public double Mean { get; }

    /// <summary>The mean energy of the frequencies that are high on both axes, where images have least.</summary>
    public double Fine { get; }

    /// <summary>The mean energy of the low frequencies. It shows structure, and its noise is independent of <see cref="Fine"/>.</summary>
    public double Coarse { get; }

    /// <summary>The energy of each frequency along x, among the high frequencies along y.</summary>
    public double[] AlongX { get; } = new double[Side];

    public double[] AlongY { get; } = new double[Side];

    /// <summary>The blocks of a sample, darkest first. Those with gaps or saturated pixels, and constant ones, say nothing.</summary>
    public static List<NoiseBlock> Of(Exposure[] sample, RestoreOptions options, double scale)
    {
        List<NoiseBlock> blocks = [];
        int step = Math.Max(Half, (int)Math.Ceiling(Math.Sqrt((double)sample.Sum(crop => crop.Shape.Count) / MostBlocks)));
        var patch = default(Patch);
        foreach (Volume image in sample.Select(crop => crop.Pixels))
        {
            for (int z = 0; z < image.Shape.Depth; z++)
            {
                for (int y = 0; y + Side <= image.Shape.Height; y += step)
                {
                    for (int x = 0; x + Side <= image.Shape.Width; x += step)
                    {
                        if (TryLoad(image, z, y, x, options, (float)scale, patch.Values))
                        {
                            patch.Analyse();
                            blocks.Add(new(patch.Values));
                        }
                    }
                }
            }
        }

        blocks.Sort((a, b) => a.Mean.CompareTo(b.Mean));
        return blocks;
    }

    private static bool TryLoad(Volume image, int z, int top, int left, RestoreOptions options, float scale, Span<float> values)
    {
        float ceiling = (float)(options.Saturation ?? double.PositiveInfinity), corner = image[z, top, left];
        bool usable = true, varies = false;
        for (int y = 0; y < Side; y++)
        {
            ReadOnlySpan<float> row = image.Row(z, top + y).Slice(left, Side);
            for (int x = 0; x < Side; x++)
            {
                usable &= row[x] < ceiling && float.IsFinite(row[x]);
                varies |= row[x] != corner;
                values[y * Side + x] = options.Signal(row[x]) / scale;
            }
        }

        return usable && varies;
    }
}
