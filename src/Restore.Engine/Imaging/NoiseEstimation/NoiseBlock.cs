using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;
using Restore.Kernels.Patches;

namespace Restore.Engine.Imaging.NoiseEstimation;

/// <summary>What the cosine transform of one 8 x 8 block says about the noise there, relative to the scene's scale.</summary>
internal sealed class NoiseBlock
{
    private const int MostBlocks = 6000;
    private const int Side = Patch.Side;
    private const int Half = Side / 2;
    private const int FineCount = Half * Half;

    // The mean and the two slopes are left out.
    private const int CoarseCount = Half * Half - 3;

    private NoiseBlock(ReadOnlySpan<float> coefficients)
    {
        Mean = coefficients[0] / Side;
        for (int u = 0; u < Side; u++)
        {
            for (int v = 0; v < Side; v++)
            {
                double energy = coefficients[u * Side + v] * coefficients[u * Side + v];
                bool isFine = u >= Half && v >= Half;
                bool isCoarse = u < Half && v < Half && u + v > 1;
                Fine += isFine ? energy / FineCount : 0;
                Coarse += isCoarse ? energy / CoarseCount : 0;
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
    public static List<NoiseBlock> Of(InputImages[] sample, RestoreOptions options, double scale)
    {
        List<NoiseBlock> blocks = [];
        double pixels = sample.Sum(crop => crop.Shape.Count);
        int step = Math.Max(Half, (int)Math.Ceiling(Math.Sqrt(pixels / MostBlocks)));
        float ceiling = (float)(options.Saturation ?? double.PositiveInfinity);
        var patch = default(Patch);
        foreach (Volume image in sample.Select(crop => crop.Pixels))
        {
            for (int z = 0; z < image.Shape.Depth; z++)
            {
                for (int y = 0; y + Side <= image.Shape.Height; y += step)
                {
                    for (int x = 0; x + Side <= image.Shape.Width; x += step)
                    {
                        if (TryLoad(image, new(z, y, x, new(Side, Side)), options, ceiling, (float)scale, patch.Values))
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

    /// <summary>Copies a part of one slice as signal over the scale. False if it says nothing about the noise.</summary>
    [MethodImpl(Compilation.Hot)]
    public static bool TryLoad(Volume image, Region part, RestoreOptions options, float ceiling, float scale, Span<float> values)
    {
        float corner = image[part.Z, part.Y, part.X];
        float shrink = 1 / scale;
        bool usable = true;
        bool varies = false;
        for (int y = 0; y < part.Size.Height; y++)
        {
            ReadOnlySpan<float> row = image.Row(part.Z, part.Y + y).Slice(part.X, part.Size.Width);
            for (int x = 0; x < row.Length; x++)
            {
                usable &= row[x] < ceiling && float.IsFinite(row[x]);
                varies |= row[x] != corner;
                values[y * row.Length + x] = options.Signal(row[x]) * shrink;
            }
        }

        return usable && varies;
    }
}
