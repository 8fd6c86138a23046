namespace Restore.Engine.Imaging.Psfs;

/// <summary>How much of a figure around the origin falls in the unit square centred on (y, x).</summary>
internal static class PixelCoverage
{
    public static double OfDisk(double radius, int y, int x)
    {
        if (double.Hypot(Math.Max(Math.Abs(y) - 0.5, 0), Math.Max(Math.Abs(x) - 0.5, 0)) >= radius)
        {
            return 0;
        }

        double area = Corner(radius, y + 0.5, x + 0.5) - Corner(radius, y - 0.5, x + 0.5)
            - Corner(radius, y + 0.5, x - 0.5) + Corner(radius, y - 0.5, x - 0.5);
        return Math.Max(area, 0);
    }

    /// <summary>The length in the square of the segment t (dy, dx), for t within <paramref name="half"/> of 0.</summary>
    public static double OfLine(double half, double dy, double dx, int y, int x)
    {
        (double fromY, double toY) = Crossing(dy, y);
        (double fromX, double toX) = Crossing(dx, x);
        return Math.Max(0, Math.Min(half, Math.Min(toY, toX)) - Math.Max(-half, Math.Max(fromY, fromX)));
    }

    // Division by a step of 0 gives the infinities that are wanted.
    private static (double From, double To) Crossing(double step, int index)
    {
        double a = (index - 0.5) / step, b = (index + 0.5) / step;
        return (Math.Min(a, b), Math.Max(a, b));
    }

    // The signed area of the disk within the rectangle from the origin to (y, x).
    private static double Corner(double radius, double y, double x)
    {
        double height = Math.Min(Math.Abs(y), radius), width = Math.Min(Math.Abs(x), radius);
        double flat = Math.Min(width, Math.Sqrt(radius * radius - height * height));
        return Math.Sign(y) * Math.Sign(x) * (flat * height + UnderArc(width) - UnderArc(flat));

        double UnderArc(double to) => (to * Math.Sqrt(radius * radius - to * to) + radius * radius * Math.Asin(to / radius)) / 2;
    }
}
