namespace Restore.Engine.Imaging.Camera.Spikes;

/// <summary>Tells whether a scene's own detail is blurred, in which case nothing real in it is one pixel wide.</summary>
internal static class Softness
{
    // From one scale to the next, the power of edges doubles and that of a sharp photograph grows fourfold. Blur adds to that.
    private const double LeastGrowth = 4;

    // With less power than this over the noise, there is no detail to judge by.
    private const double LeastDetail = 1.5;

    public static bool IsSoft(Volume[] images)
    {
        double[] power = new double[3];
        for (int scale = 0; scale < power.Length; scale++)
        {
            images = scale == 0 ? images : Array.ConvertAll(images, Binned);
            power[scale] = Power(images);
        }

        // White noise has the same power on every scale, and drops out of the differences.
        return power[2] > LeastDetail * power[0] && power[2] - power[1] > LeastGrowth * (power[1] - power[0]);
    }

    /// <summary>The mean square of the Laplacian.</summary>
    private static double Power(Volume[] images)
    {
        double sum = 0, count = 0;
        foreach (Volume image in images)
        {
            (int depth, int height, int width) = image.Shape;
            for (int row = 0; row < depth * height; row++)
            {
                (int z, int y) = Math.DivRem(row, height);
                for (int x = 1; x < width - 1 && y > 0 && y < height - 1; x++)
                {
                    double around = image[z, y, x - 1] + image[z, y, x + 1] + image[z, y - 1, x] + image[z, y + 1, x];
                    double bend = around - 4 * image[z, y, x];
                    sum += double.IsFinite(bend) ? bend * bend : 0;
                    count += double.IsFinite(bend) ? 1 : 0;
                }
            }
        }

        return sum / count;
    }

    /// <summary>Half the sum of each 2 x 2 pixels, which keeps the variance of white noise.</summary>
    private static Volume Binned(Volume image)
    {
        (int depth, int height, int width) = image.Shape;
        var binned = new Volume(new(depth, Math.Max(1, height / 2), Math.Max(1, width / 2)));
        for (int row = 0; row < depth * height; row++)
        {
            (int z, int y) = Math.DivRem(row, height);
            for (int x = 0; x < width / 2 * 2 && y < height / 2 * 2; x++)
            {
                binned[z, y / 2, x / 2] += image[z, y, x] / 2;
            }
        }

        return binned;
    }
}
