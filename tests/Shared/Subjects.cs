namespace Restore.Tests;

/// <summary>Square pictures whose blur can be found.</summary>
internal static class Subjects
{
    /// <summary>Disks of all sizes that hide one another, which have the edges and the spectrum of a photograph.</summary>
    public static float[] DeadLeaves(int side, int seed)
    {
        const double Smallest = 2;
        var random = new Random(seed);
        float[] picture = [.. Enumerable.Repeat(128f, side * side)];
        for (int leaf = 0; leaf < side * side / 10; leaf++)
        {
            double radius = Math.Min(side / 5.0, Smallest / Math.Pow(1 - random.NextDouble(), 0.7));
            double row = side * random.NextDouble(), column = side * random.NextDouble();
            float grey = random.Next(20, 236);
            for (int y = (int)Math.Max(0, row - radius - 1); y < Math.Min(side, row + radius + 1); y++)
            {
                for (int x = (int)Math.Max(0, column - radius - 1); x < Math.Min(side, column + radius + 1); x++)
                {
                    float cover = (float)Math.Clamp(radius + 0.5 - double.Hypot(y - row, x - column), 0, 1);
                    picture[y * side + x] = float.Lerp(picture[y * side + x], grey, cover);
                }
            }
        }

        return picture;
    }

    /// <summary>Gaussian stars at random places, whose deviation may depend on the column.</summary>
    public static float[] Stars(int side, int count, Func<double, double> sigmaAt, int seed)
    {
        var random = new Random(seed);
        float[] sky = new float[side * side];
        for (int star = 0; star < count; star++)
        {
            double row = side * random.NextDouble(), column = side * random.NextDouble();
            AddStar(sky, side, row, column, sigmaAt(column), 3000 * Math.Pow(30, random.NextDouble()));
        }

        return sky;
    }

    public static void AddStar(float[] sky, int side, double row, double column, double sigma, double flux)
    {
        for (int y = (int)Math.Max(0, row - 6 * sigma); y < Math.Min(side, row + 6 * sigma); y++)
        {
            for (int x = (int)Math.Max(0, column - 6 * sigma); x < Math.Min(side, column + 6 * sigma); x++)
            {
                double squared = Math.Pow(double.Hypot(y - row, x - column) / sigma, 2);
                sky[y * side + x] += (float)(flux * Math.Exp(-squared / 2) / (2 * Math.PI * sigma * sigma));
            }
        }
    }
}
