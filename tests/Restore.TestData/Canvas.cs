namespace Restore.TestData;

/// <summary>Draws the project's test scenes.</summary>
internal sealed class Canvas(int side, int seed)
{
    private readonly Random random = new(seed);

    public Volume Image { get; } = new(new(side, side));

    /// <summary>Cells with a bright membrane, a nucleus, filaments and vesicles, from about 10 to 230.</summary>
    public static Volume Cells(int side, int seed)
    {
        var canvas = new Canvas(side, seed);
        canvas.Paint((_, _) => 10);
        foreach ((double y, double x, double size) in ((double, double, double)[])[(0.3, 0.3, 0.24), (0.68, 0.72, 0.27), (0.2, 0.8, 0.15), (0.82, 0.2, 0.16)])
        {
            canvas.Cell(y * side, x * side, size * side);
        }

        return new(canvas.Image.Shape, [.. canvas.Image.Pixels.Select(value => MathF.Round(Math.Min(1.35f * value, 230)))]);
    }

    /// <summary>A few small objects on black, up to 255.</summary>
    public static Volume Specks(int side, int count, double widest, int seed)
    {
        var canvas = new Canvas(side, seed);
        for (int i = 0; i < count; i++)
        {
            (double y, double x, double radius, double level) = (canvas.Next(8, side - 8), canvas.Next(8, side - 8), canvas.Next(0.7, widest), canvas.Next(90, 255));
            canvas.Paint((row, column) => Math.Max(canvas.Image[0, row, column], level * Inside(radius - double.Hypot(row - y, column - x))), replace: true);
        }

        return canvas.Image;
    }

    /// <summary>How much of a pixel lies within an edge that is this far outside it.</summary>
    private static double Inside(double depth) => Math.Clamp(depth + 0.5, 0, 1);

    private double Next(double low, double high) => low + (high - low) * random.NextDouble();

    private void Paint(Func<int, int, double> value, bool replace = false)
    {
        for (int i = 0; i < Image.Pixels.Length; i++)
        {
            Image.Pixels[i] = (float)value(i / side, i % side) + (replace ? 0 : Image.Pixels[i]);
        }
    }

    private void Cell(double y, double x, double radius)
    {
        (double lobes, double turn) = (Next(0, 6), Next(0, 6));
        double Depth(int row, int column) => Math.Atan2(row - y, column - x) is var angle
            ? radius * (1 + 0.12 * Math.Sin(3 * angle + lobes) + 0.06 * Math.Sin(5 * angle + turn)) - double.Hypot(row - y, column - x) : 0;
        double Nucleus(int row, int column) => Inside(0.3 * radius - double.Hypot(1.2 * (row - y), column - x));
        Paint((row, column) => 35 * Inside(Depth(row, column)) + 90 * Inside(1.1 - Math.Abs(Depth(row, column))) + 110 * Nucleus(row, column));
        for (int i = 0; i < radius / 6; i++)
        {
            (double angle, double bend) = (2 * Math.PI * (i + Next(0, 0.6)) / Math.Ceiling(radius / 6), Next(-0.6, 0.6));
            Paint((row, column) => double.Hypot(row - y, column - x) is var reach && Nucleus(row, column) == 0
                ? 70 * Inside(Depth(row, column) - 5) * Inside(0.8 - reach * Math.Abs(Math.IEEERemainder(Math.Atan2(row - y, column - x) - angle - bend * reach / radius, 2 * Math.PI)))
                : 0);
            (double distance, double direction) = (Next(0.42, 0.75) * radius, Next(0, 7));
            Paint((row, column) => 110 * Inside(1.9 - double.Hypot(row - y - distance * Math.Sin(direction), column - x - distance * Math.Cos(direction))));
        }
    }
}
