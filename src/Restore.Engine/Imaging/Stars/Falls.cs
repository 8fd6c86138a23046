namespace Restore.Engine.Imaging.Stars;

/// <summary>How far a picture falls from a pixel to the mean of two opposite places, over four directions. No slope of the ground counts.</summary>
/// <param name="Least">It is about zero on a ridge.</param>
/// <param name="Mean">Of all directions.</param>
internal readonly record struct Falls(double Least, double Mean)
{
    private const int Directions = 4;
    private const double Diagonal = 0.70710678;

    private static ReadOnlySpan<double> Down => [0, 1, Diagonal, Diagonal];

    private static ReadOnlySpan<double> Across => [1, 0, Diagonal, -Diagonal];

    public static Falls At(Volume picture, int y, int x, double distance)
    {
        double least = double.PositiveInfinity, sum = 0;
        for (int direction = 0; direction < Directions; direction++)
        {
            double down = distance * Down[direction];
            double across = distance * Across[direction];
            double fall = picture[0, y, x] - (Between(picture, y + down, x + across) + Between(picture, y - down, x - across)) / 2;
            least = Math.Min(least, fall);
            sum += fall;
        }

        return new(least, sum / Directions);
    }

    private static double Between(Volume picture, double y, double x)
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
