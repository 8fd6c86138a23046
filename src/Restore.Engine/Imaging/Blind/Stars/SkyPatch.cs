using Restore.Engine.Images;
using Restore.Engine.Imaging.Camera;

namespace Restore.Engine.Imaging.Blind.Stars;

/// <summary>A part of the field with its sky taken off. The stars that are fitted are taken off it too.</summary>
internal sealed class SkyPatch
{
    private const int Block = 32;

    // The tops of clipped stars differ this little, after a dark frame or a flat.
    private const float ShareOfTop = 0.98f;
    private const int LeastAtTop = 3;

    // On each axis, the two pixels beside a star of one pixel's width still have this share of its peak.
    private const float LeastSpill = 0.12f;

    private readonly Volume smooth;

    /// <param name="pixels">As <see cref="PsfSearch.Read"/> gives them. They become <see cref="Light"/>.</param>
    /// <param name="row">Where they begin.</param>
    /// <param name="column">Likewise.</param>
    public SkyPatch(Volume pixels, int row, int column)
    {
        Place = new(0, row, column, pixels.Shape);
        Light = pixels;
        float top = pixels.Pixels.Where(float.IsFinite).DefaultIfEmpty().Max();
        float ground = Median([.. pixels.Pixels]);
        float ceiling = ground + ShareOfTop * (top - ground);
        ceiling = pixels.Pixels.Count(value => value >= ceiling) >= LeastAtTop ? ceiling : float.PositiveInfinity;
        bool[] isClipped = Array.ConvertAll(pixels.Pixels, value => value >= ceiling);
        SubtractSky();

        // The lower half of the noise has no stars in it.
        Noise = Quantiles.DeviationsPerMedian * Median([.. Light.Pixels.Where(value => value < 0).Select(value => -value)]);
        Noise = Math.Max(Noise, Math.Max(1e-5 * (top - ground), 1e-15));
        LeaveOutHotPixels();
        smooth = new(pixels.Shape);
        for (int i = 0; i < isClipped.Length; i++)
        {
            smooth.Pixels[i] = isClipped[i] ? top - ground : (float.IsNaN(Light.Pixels[i]) ? 0 : Light.Pixels[i]);
            Light.Pixels[i] = isClipped[i] ? float.NaN : Light.Pixels[i];
        }

        GaussianFilter.Apply(smooth, GaussianFilter.Taps(1));
        Unfitted = new(Light.Shape, [.. Light.Pixels]);
    }

    public Region Place { get; }

    /// <summary>NaN where a pixel is missing, hot or clipped.</summary>
    public Volume Light { get; }

    /// <summary>The same before any star was taken off.</summary>
    public Volume Unfitted { get; }

    /// <summary>The deviation of the sky.</summary>
    public double Noise { get; }

    /// <summary>The cubes of the fine detail, with their signs and without. Points of light make them nearly equal, and edges the first 0.</summary>
    public (double Signed, double All) Detail()
    {
        const int Far = 5;
        double signed = 0, all = 0;
        for (int y = Far; y < smooth.Shape.Height - Far; y += 2)
        {
            for (int x = Far; x < smooth.Shape.Width - Far; x += 2)
            {
                double around = (smooth[0, y - Far, x] + smooth[0, y + Far, x] + smooth[0, y, x - Far] + smooth[0, y, x + Far]) / 4;
                double cube = Math.Pow((smooth[0, y, x] - around) / Noise, 3);
                signed += cube;
                all += Math.Abs(cube);
            }
        }

        return (signed, all);
    }

    /// <summary>The peaks of the smoothed patch that are so many deviations of the sky high.</summary>
    public List<Source> Sources(double leastHeight)
    {
        List<Source> sources = [];
        (_, int height, int width) = smooth.Shape;
        for (int y = 1; y < height - 1; y++)
        {
            for (int x = 1; x < width - 1; x++)
            {
                if (smooth[0, y, x] > leastHeight * Noise && Tops(y, x))
                {
                    sources.Add(new(this, y, x, smooth[0, y, x] / Noise));
                }
            }
        }

        return sources;
    }

    private static float Median(Span<float> values)
    {
        int count = 0;
        foreach (float value in values)
        {
            values[count] = value;
            count += float.IsFinite(value) ? 1 : 0;
        }

        return count > 0 ? Quantiles.Median(values[..count]) : 0;
    }

    // Of equal neighbours, the last counts.
    private bool Tops(int y, int x)
    {
        for (int near = 0; near < 9; near++)
        {
            float other = smooth[0, y + near / 3 - 1, x + near % 3 - 1];
            if (near > 4 ? other >= smooth[0, y, x] : other > smooth[0, y, x])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The sky is bilinear between the medians of blocks.</summary>
    private void SubtractSky()
    {
        (_, int height, int width) = Light.Shape;
        int rows = Math.Max(1, height / Block), columns = Math.Max(1, width / Block);
        var block = new Shape(height / rows, width / columns);
        var sky = new Volume(new(rows, columns));
        for (int i = 0; i < sky.Pixels.Length; i++)
        {
            sky.Pixels[i] = Median(Light.Crop(new(0, i / columns * height / rows, i % columns * width / columns, block)).Pixels);
        }

        static (int Before, int After, float Share) Between(int pixel, int length, int blocks)
        {
            float place = Math.Clamp((pixel + 0.5f) * blocks / length - 0.5f, 0, blocks - 1);
            return ((int)place, Math.Min((int)place + 1, blocks - 1), place % 1);
        }

        var across = Enumerable.Range(0, width).Select(x => Between(x, width, columns)).ToArray();
        for (int y = 0; y < height; y++)
        {
            (int above, int below, float down) = Between(y, height, rows);
            float[] line = [.. Enumerable.Range(0, columns).Select(column => float.Lerp(sky[0, above, column], sky[0, below, column], down))];
            for (int x = 0; x < width; x++)
            {
                Light[0, y, x] -= float.Lerp(line[across[x].Before], line[across[x].After], across[x].Share);
            }
        }
    }

    private void LeaveOutHotPixels()
    {
        const double LeastDeviations = 8;
        List<(int Y, int X)> hot = [];
        for (int y = 1; y < Light.Shape.Height - 1; y++)
        {
            for (int x = 1; x < Light.Shape.Width - 1; x++)
            {
                float value = Light[0, y, x];
                if (value > LeastDeviations * Noise && float.IsFinite(value)
                    && Math.Min(Light[0, y - 1, x] + Light[0, y + 1, x], Light[0, y, x - 1] + Light[0, y, x + 1]) < LeastSpill * value + 2 * Noise)
                {
                    hot.Add((y, x));
                }
            }
        }

        hot.ForEach(pixel => Light[0, pixel.Y, pixel.X] = float.NaN);
    }
}
