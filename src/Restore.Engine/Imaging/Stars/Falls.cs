namespace Restore.Engine.Imaging.Stars;

/// <summary>How far a picture falls from a pixel to the mean of two opposite places, over four directions. No slope of the ground counts.</summary>
/// <param name="Least">It is about zero on a ridge.</param>
/// <param name="Mean">Of all directions.</param>
internal readonly record struct Falls(double Least, double Mean)
{
    private const int Directions = 4;

    private static readonly (double Sin, double Cos)[] Compass =
        [.. Enumerable.Range(0, 2 * Directions).Select(step => double.SinCosPi(step / (2.0 * Directions)))];

    /// <summary>Along the axes and the diagonals, or half way <paramref name="between"/> them.</summary>
    public static Falls At(Volume picture, int y, int x, double distance, bool between = false)
    {
        double least = double.PositiveInfinity, sum = 0;
        for (int direction = 0; direction < Directions; direction++)
        {
            (double sin, double cos) = Compass[2 * direction + (between ? 1 : 0)];
            double down = distance * sin;
            double across = distance * cos;
            double fall = picture[0, y, x] - (Sample(picture, y + down, x + across) + Sample(picture, y - down, x - across)) / 2;
            least = Math.Min(least, fall);
            sum += fall;
        }

        return new(least, sum / Directions);
    }

    /// <summary>The least fall in eight directions over the mean: 1 for a round peak, and about 0 on a line.</summary>
    public static double Roundness(Volume picture, int y, int x, double distance)
    {
        Falls straight = At(picture, y, x, distance);
        return straight.Mean > 0 ? Math.Min(straight.Least, At(picture, y, x, distance, between: true).Least) / straight.Mean : 0;
    }

    private static double Sample(Volume picture, double y, double x)
    {
        (_, int height, int width) = picture.Shape;
        y = Math.Clamp(y, 0, height - 1);
        x = Math.Clamp(x, 0, width - 1);
        int top = (int)y, left = (int)x;
        int bottom = Math.Min(top + 1, height - 1), right = Math.Min(left + 1, width - 1);
        double upper = double.Lerp(picture[0, top, left], picture[0, top, right], x - left);
        double lower = double.Lerp(picture[0, bottom, left], picture[0, bottom, right], x - left);
        return double.Lerp(upper, lower, y - top);
    }
}
