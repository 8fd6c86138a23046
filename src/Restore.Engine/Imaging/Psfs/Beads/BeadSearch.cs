using Restore.Engine.Images;
using Restore.Engine.Imaging.Camera;

namespace Restore.Engine.Imaging.Psfs.Beads;

/// <summary>A bright object, as the smoothed image shows it.</summary>
/// <param name="Centre">Along z, y and x.</param>
/// <param name="Height">Over the background.</param>
/// <param name="HalfWidths">At half that height, along z, y and x.</param>
internal sealed record Bead(double[] Centre, double Height, double[] HalfWidths)
{
    public bool IsClipped { get; init; }

    public double Across => Math.Max(HalfWidths[1], HalfWidths[2]);

    public int Nearest(int axis) => (int)Math.Round(Centre[axis]);

    /// <summary>Sideways, since a bead's cone fills the slices above and below it.</summary>
    public double DistanceTo(double y, double x) => double.Hypot(y - Centre[1], x - Centre[2]);
}

/// <summary>Finds the objects in an image of beads.</summary>
internal sealed class BeadSearch
{
    // In deviations of one pixel, after smoothing.
    private const double LeastOfBrightest = 3, LeastContrast = 1.5;

    // A fainter peak may be a ring of the brightest.
    private const double LeastShareOfBrightest = 0.1;

    // A weaker peak within so many half widths belongs to the same object.
    private const double OwnHalfWidths = 3;

    private const int MostObjects = 1000;

    private readonly Volume light, smooth;
    private readonly float ceiling;

    /// <param name="light">Without the background.</param>
    /// <param name="ceiling">Where it saturates.</param>
    public BeadSearch(Volume light, float ceiling)
    {
        this.light = light;
        this.ceiling = ceiling;
        smooth = new(light.Shape, [.. light.Pixels]);
        float[] taps = GaussianFilter.Taps(1);
        GaussianFilter.Apply(smooth, taps);
        GaussianFilter.ApplyAlongZ(smooth, taps);
    }

    /// <summary>Replaces each pixel that towers over its four neighbours, as no bead does, by their median.</summary>
    public static void MendHotPixels(Volume light, double noise)
    {
        const double LeastDeviations = 6, LeastRatio = 4;
        (int depth, int height, int width) = light.Shape;
        for (int row = 0; row < depth * height; row++)
        {
            (int z, int y) = Math.DivRem(row, height);
            float Beside(int down, int x) => (uint)(y + down) < height && (uint)x < width ? light[z, y + down, x] : 0;
            Span<float> pixels = light.Row(z, y);
            for (int x = 0; x < width; x++)
            {
                if (pixels[x] > LeastDeviations * noise)
                {
                    float around = Quantiles.MedianOf(Beside(-1, x), Beside(1, x), Beside(0, x - 1), Beside(0, x + 1));
                    pixels[x] = pixels[x] > LeastRatio * Math.Max(around, 0) + LeastDeviations * noise ? around : pixels[x];
                }
            }
        }
    }

    /// <summary>The brightest first.</summary>
    public List<Bead> Find(double noise)
    {
        (float[] tops, int[] slices) = Projection();
        float brightest = tops.Max();
        if (!(brightest > LeastOfBrightest * noise))
        {
            return [];
        }

        int width = light.Shape.Width;
        double least = Math.Max(LeastContrast * noise, LeastShareOfBrightest * brightest);
        List<Bead> found = [];
        foreach (int index in Enumerable.Range(0, tops.Length).Where(i => tops[i] > least && Tops(tops, i)).OrderByDescending(i => tops[i]))
        {
            (int y, int x) = Math.DivRem(index, width);
            if (found.Count < MostObjects && found.TrueForAll(other => other.DistanceTo(y, x) > OwnHalfWidths * other.Across))
            {
                found.Add(Measured([slices[index], y, x]));
            }
        }

        return found;
    }

    private (float[] Tops, int[] Slices) Projection()
    {
        int area = light.Shape.Height * light.Shape.Width;
        float[] tops = smooth.Pixels[..area];
        int[] slices = new int[area];
        for (int z = 1; z < light.Shape.Depth; z++)
        {
            for (int i = 0; i < area; i++)
            {
                slices[i] = smooth.Pixels[z * area + i] > tops[i] ? z : slices[i];
                tops[i] = Math.Max(tops[i], smooth.Pixels[z * area + i]);
            }
        }

        return (tops, slices);
    }

    private bool Tops(float[] projection, int index)
    {
        int width = light.Shape.Width;
        return Stars.StarSites.Disk(index / width, index % width, radius: 1.5, light.Shape).All(other => projection[other] <= projection[index]);
    }

    private Bead Measured(int[] peak)
    {
        double half = smooth[peak[0], peak[1], peak[2]] / 2;
        double[] before = [.. Enumerable.Range(0, 3).Select(axis => Fall(peak, axis, -1, half))];
        double[] after = [.. Enumerable.Range(0, 3).Select(axis => Fall(peak, axis, 1, half))];
        int First(int axis) => Math.Max(0, peak[axis] - (int)before[axis] - 1);
        int Length(int axis) => Math.Min(light.Shape[axis], peak[axis] + (int)after[axis] + 2) - First(axis);
        var box = new Region(First(0), First(1), First(2), Shape.From(Length));
        Volume core = smooth.Crop(box);
        foreach (ref float value in core.Pixels.AsSpan())
        {
            value -= (float)half;
        }

        double[] centre = [.. MeasuredPsf.Centroid(core, 0).Select((place, axis) => place + First(axis))];
        return new(centre, 2 * half, [.. before.Zip(after, (a, b) => (a + b) / 2)])
        {
            IsClipped = light.Crop(box).Pixels.Count(value => value >= ceiling) > 1,
        };
    }

    /// <summary>How far from a peak the smoothed image falls to a level, or ends.</summary>
    private double Fall(int[] peak, int axis, int direction, double level)
    {
        int index = (peak[0] * light.Shape.Height + peak[1]) * light.Shape.Width + peak[2];
        int stride = direction * PsfGrid.Stride(light.Shape, axis);
        int room = direction > 0 ? light.Shape[axis] - 1 - peak[axis] : peak[axis];
        for (int step = 1; step <= room; step++)
        {
            float above = smooth.Pixels[index + (step - 1) * stride], here = smooth.Pixels[index + step * stride];
            if (here <= level)
            {
                return step - (level - here) / (above - here);
            }
        }

        return room;
    }
}
