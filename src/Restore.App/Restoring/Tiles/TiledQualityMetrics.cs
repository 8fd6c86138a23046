using Restore.App.Reports;

namespace Restore.App.Restoring.Tiles;

/// <summary>The <see cref="QualityMetrics"/> of volumes that do not fit in memory.</summary>
internal static class TiledQualityMetrics
{
    private const int Side = 512;
    private const int Overlap = QualityMetrics.Window - 1;

    public static QualityMetrics Of(Shape shape, Func<Region, Volume> image, Func<Region, Volume> reference, CancellationToken cancellation)
    {
        double peak = 0;
        double squares = 0;
        double count = 0;
        foreach (Region block in Blocks(shape, 0, cancellation))
        {
            (double top, double sum, double pixels) = QualityMetrics.Errors(image(block), reference(block));
            peak = Math.Max(peak, top);
            squares += sum;
            count += pixels;
        }

        double similarity = 0;
        double windows = 0;

        // The blocks overlap so that each window lies in just one.
        foreach (Region block in Blocks(shape, Overlap, cancellation))
        {
            (double sum, double found) = QualityMetrics.Similarity(image(block), reference(block), peak);
            similarity += sum;
            windows += found;
        }

        return QualityMetrics.From((peak, squares, count), (similarity, windows));
    }

    private static IEnumerable<Region> Blocks(Shape shape, int overlap, CancellationToken cancellation)
    {
        for (int z = 0; z < shape.Depth; z++)
        {
            for (int y = 0; y == 0 || y + overlap < shape.Height; y += Side)
            {
                for (int x = 0; x == 0 || x + overlap < shape.Width; x += Side)
                {
                    cancellation.ThrowIfCancellationRequested();
                    yield return new(z, y, x, new(Math.Min(Side + overlap, shape.Height - y), Math.Min(Side + overlap, shape.Width - x)));
                }
            }
        }
    }
}
