namespace Restore.Engine.Imaging.Camera.Spikes;

/// <summary>
/// Where hot pixels are common some touch, and shield each other. Such a pixel is judged by its dimmer neighbours
/// alone.
/// </summary>
internal static class Clumps
{
    private const int MostHotter = 2;
    private const double DimNeighbour = 0.45, DimRim = 0.25, BrightRim = 0.6;

    /// <summary>Null for a pixel on a slope, which has three neighbours above it.</summary>
    public static Spike? At(Volume image, int z, int y, int x)
    {
        Span<float> near = stackalloc float[8], rim = stackalloc float[16];
        int nearCount = 0, rimCount = 0, hotter = 0;
        for (int row = Math.Max(0, y - Spike.Reach); row <= Math.Min(image.Shape.Height - 1, y + Spike.Reach); row++)
        {
            for (int column = Math.Max(0, x - Spike.Reach); column <= Math.Min(image.Shape.Width - 1, x + Spike.Reach); column++)
            {
                float pixel = image[z, row, column];
                int distance = float.IsFinite(pixel) ? Math.Max(Math.Abs(row - y), Math.Abs(column - x)) : 0;
                if (distance == 1)
                {
                    near[nearCount++] = pixel;
                    hotter += pixel > image[z, y, x] ? 1 : 0;
                }
                else if (distance > 1)
                {
                    rim[rimCount++] = pixel;
                }
            }
        }

        float level = Quantiles.At(near[..nearCount], DimNeighbour);

        // A rim that is uneven itself is a texture.
        float spill = Math.Max(level, Quantiles.At(rim[..rimCount], BrightRim)) - Quantiles.At(rim[..rimCount], DimRim);
        return hotter <= MostHotter && float.IsFinite(spill) ? new(level, image[z, y, x] - level, spill, spill, Halo: 0) : null;
    }
}
