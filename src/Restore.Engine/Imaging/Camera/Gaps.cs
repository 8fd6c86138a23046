namespace Restore.Engine.Imaging.Camera;

/// <summary>Gives pixels with no data a first guess.</summary>
internal static class Gaps
{
    /// <summary>Replaces each NaN by the mean of its neighbours in the slice that have a value by then, or else by the next value, or <paramref name="fallback"/>.</summary>
    public static void Fill(Volume image, float fallback)
    {
        (int depth, int height, int width) = image.Shape;
        float[] pixels = image.Pixels;
        for (int row = 0; row < depth * height; row++)
        {
            int y = row % height;
            for (int x = 0; x < width; x++)
            {
                if (!float.IsNaN(pixels[row * width + x]))
                {
                    continue;
                }

                float sum = 0, count = 0;
                int firstDy = y > 0 ? -1 : 0;
                int lastDy = y + 1 < height ? 1 : 0;
                for (int dy = firstDy; dy <= lastDy; dy++)
                {
                    for (int column = Math.Max(x - 1, 0); column <= Math.Min(x + 1, width - 1); column++)
                    {
                        float neighbour = pixels[(row + dy) * width + column];
                        if (!float.IsNaN(neighbour))
                        {
                            sum += neighbour;
                            count++;
                        }
                    }
                }

                int index = row * width + x;
                if (count > 0)
                {
                    pixels[index] = sum / count;
                }
                else
                {
                    int next = Array.FindIndex(pixels, index, float.IsFinite);
                    pixels[index] = next >= 0 ? pixels[next] : fallback;
                }
            }
        }
    }
}
