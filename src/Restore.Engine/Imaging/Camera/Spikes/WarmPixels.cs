namespace Restore.Engine.Imaging.Camera.Spikes;

/// <summary>
/// Pixels that are a little too bright in every slice and frame. One exposure hides them in its noise, but restoring
/// would draw a line through the stack. They show in the mean of many, and their excess is subtracted as a dark frame's would be.
/// </summary>
internal sealed class WarmPixels
{
    private const int LeastPlanes = 4, MostPlanes = 16;
    private const int SideOfFirstLook = 192, BlockRows = 64, BlockColumns = 1024;

    // In deviations of one exposure. A hotter pixel has noise of its own, and is better left out.
    private const double MostExcess = 20;

    private readonly List<WarmPixel> pixels = [];

    public int Count => pixels.Count;

    /// <summary>Null if the middle of the field has none.</summary>
    public static WarmPixels? Find(Scene scene, Volume? psf, CancellationToken cancellation)
    {
        Plane[] planes = Plane.SpreadOver(scene, MostPlanes);
        if (planes.Length < LeastPlanes || scene.Colours > 1)
        {
            return null;
        }

        (_, int height, int width) = scene.Shape;
        var size = new Shape(Math.Min(height, SideOfFirstLook), Math.Min(width, SideOfFirstLook));
        Volume[] middle = Read(planes, new(0, (height - size.Height) / 2, (width - size.Width) / 2, size));
        var verdict = HotPixelVerdict.On([new(Mean(middle))], psf, asked: null);
        if (verdict is not { Removal: HotPixelRemoval.Likely, Rule: { } rule } || In(middle, rule).Count == 0)
        {
            return null;
        }

        var warm = new WarmPixels();
        for (int y = 0; y < height; y += BlockRows)
        {
            for (int x = 0; x < width; x += BlockColumns)
            {
                cancellation.ThrowIfCancellationRequested();
                warm.Add(planes, y, x, rule);
            }
        }

        return warm;
    }

    /// <summary>Adds the excess of each warm pixel of a region to an image of that region's rows and columns.</summary>
    public void AddTo(Volume offsets, Region region)
    {
        foreach (WarmPixel pixel in pixels)
        {
            int y = pixel.Y - region.Y, x = pixel.X - region.X;
            if ((uint)y < region.Size.Height && (uint)x < region.Size.Width)
            {
                offsets[0, y, x] += pixel.Excess;
            }
        }
    }

    private static Volume[] Read(Plane[] planes, Region part) =>
        Array.ConvertAll(planes, plane => plane.Read(part.Y, part.X, part.Size.Height, part.Size.Width));

    /// <summary>A gap in any exposure is a gap in the mean, which would otherwise step there.</summary>
    private static Volume Mean(Volume[] exposures)
    {
        var mean = new Volume(exposures[0].Shape);
        float[] sums = mean.Pixels;
        foreach (Volume exposure in exposures)
        {
            float[] values = exposure.Pixels;
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += values[i] / exposures.Length;
            }
        }

        return mean;
    }

    /// <summary>
    /// The spikes of the mean that are steady. A real spot, or a cosmic ray, is in only a few of the exposures.
    /// </summary>
    private static List<WarmPixel> In(Volume[] exposures, HotPixelRule rule)
    {
        Volume mean = Mean(exposures);
        (List<int> indices, Volume mended) = rule.Find(new(mean));
        float[] excesses = new float[exposures.Length];
        List<WarmPixel> found = [];
        foreach (int index in indices)
        {
            (int y, int x) = Math.DivRem(index, mean.Shape.Width);
            for (int i = 0; i < exposures.Length; i++)
            {
                float neighbours = Neighbours(exposures[i], y, x);
                excesses[i] = float.IsNaN(neighbours) ? 0 : exposures[i].Pixels[index] - neighbours;
            }

            float excess = mean.Pixels[index] - mended.Pixels[index];
            double deviation = rule.Scatter.Deviation(mended.Pixels[index]) * Math.Sqrt(exposures.Length);
            bool isSteady = Quantiles.Median(excesses) > excess / 2 && Quantiles.At(excesses, 0) > excess - Unsteady(deviation);
            if (isSteady && excess < MostExcess * deviation)
            {
                found.Add(new(y, x, excess));
            }
        }

        return found;
    }

    /// <summary>Subtracting more than this too much would leave a dark pixel.</summary>
    private static double Unsteady(double deviation) => HotPixelRule.CommonDeviations * deviation;

    private static float Neighbours(Volume image, int y, int x)
    {
        (_, int height, int width) = image.Shape;
        float left = image[0, y, Math.Abs(x - 1)], right = image[0, y, x + 1 < width ? x + 1 : x - 1];
        float above = image[0, Math.Abs(y - 1), x], below = image[0, y + 1 < height ? y + 1 : y - 1, x];
        return Quantiles.MedianOf(left, right, above, below);
    }

    /// <summary>Adds those of one block, which is read with a margin.</summary>
    private void Add(Plane[] planes, int y, int x, HotPixelRule rule)
    {
        int top = Math.Max(0, y - Spike.Reach), left = Math.Max(0, x - Spike.Reach);
        int bottom = Math.Min(planes[0].Height, y + BlockRows + Spike.Reach);
        int right = Math.Min(planes[0].Width, x + BlockColumns + Spike.Reach);
        foreach (WarmPixel pixel in In(Read(planes, new(0, top, left, new(bottom - top, right - left))), rule))
        {
            if ((uint)(top + pixel.Y - y) < BlockRows && (uint)(left + pixel.X - x) < BlockColumns)
            {
                pixels.Add(new(top + pixel.Y, left + pixel.X, pixel.Excess));
            }
        }
    }

    private sealed record WarmPixel(int Y, int X, float Excess);
}
