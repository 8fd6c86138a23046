namespace Restore.Kernels.Fourier;

/// <summary>Chooses the padded size on which a convolution is cheapest. It is the same on every backend, and so are the results.</summary>
internal static class FastSizes
{
    private const int WidestLane = 16;

    // What the rest of an iteration costs for a pixel, in passes of butterflies.
    private const double FixedCost = 16;

    // Once a usable length is found, the search ends at this multiple of the least one.
    private const double SearchRatio = 1.15;

    public static Shape AtLeast(Shape shape) => new(Length(shape.Depth, false), Length(shape.Height, false), Length(shape.Width, true));

    private static int Length(int least, bool isRow)
    {
        int best = 0;
        double cheapest = double.MaxValue;
        for (int length = least; best == 0 || length < least * SearchRatio; length++)
        {
            // Rows are real, and are transformed as complex lines of half the length.
            if ((isRow && length % 2 == 1) || Factorisation.RadicesOf(isRow ? length / 2 : length) is not { } radices)
            {
                continue;
            }

            int occupied = isRow ? Padded(length) + 2 * Padded(length / 2 + 1) : length;
            double cost = (length + occupied) * (FixedCost + radices.Length);
            if (cost < cheapest)
            {
                best = length;
                cheapest = cost;
            }
        }

        return best;
    }

    private static int Padded(int length) => (length + WidestLane - 1) / WidestLane * WidestLane;
}
