namespace Restore.Engine.Tests;

/// <summary>Speckle as a coherent sensor makes it: the intensity of a blurred complex Gaussian field.</summary>
internal static class SpeckleScenes
{
    /// <summary>Intensities a lag apart correlate by the square of this, for a blur of a Gaussian width.</summary>
    public static double FieldCorrelation(double width, int lag)
    {
        double[] taps = Taps(width);
        return taps.Zip(taps.Skip(lag), (a, b) => a * b).Sum();
    }

    public static Volume WithGrains(this Volume image, int looks, double widthY, double widthX, double widthZ = 0)
    {
        var speckled = new Volume(image.Shape);

        // One stream serves all the parts, since those of neighbouring seeds are related.
        foreach (float[] part in new Volume(new(2 * looks, image.Pixels.Length)).WithGaussian(1).Pixels.Chunk(image.Pixels.Length))
        {
            var field = new Volume(image.Shape, part);
            float[] values = Along(2, widthX, Along(1, widthY, Along(0, widthZ, field))).Pixels;
            for (int i = 0; i < values.Length; i++)
            {
                speckled.Pixels[i] += image.Pixels[i] * values[i] * values[i] / (2 * looks);
            }
        }

        return speckled;
    }

    public static double MeanWhere(this Volume image, Func<int, int, int, bool> isInside)
    {
        Volume inside = Scenes.From(image.Shape, (z, y, x) => isInside(z, y, x) ? 1 : 0);
        return image.Pixels.Where((_, index) => inside.Pixels[index] > 0).Average();
    }

    public static double Decibels(double ratio) => 10 * Math.Log10(ratio);

    private static double[] Taps(double width)
    {
        int reach = (int)Math.Ceiling(3 * width);
        double[] taps = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(k => k == 0 ? 1 : Math.Exp(-k * k / (2 * width * width)))];
        double norm = Math.Sqrt(taps.Sum(tap => tap * tap));
        return Array.ConvertAll(taps, tap => tap / norm);
    }

    private static Volume Along(int axis, double width, Volume field)
    {
        double[] taps = Taps(width);
        (int depth, int height, int length) = field.Shape;
        return Scenes.From(field.Shape, (z, y, x) =>
        {
            double sum = 0;
            for (int k = 0; k < taps.Length; k++)
            {
                sum += taps[k] * axis switch
                {
                    0 => field[(z + k) % depth, y, x],
                    1 => field[z, (y + k) % height, x],
                    _ => field[z, y, (x + k) % length],
                };
            }

            return sum;
        });
    }
}
