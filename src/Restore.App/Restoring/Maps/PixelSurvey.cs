namespace Restore.App.Restoring.Maps;

/// <summary>The bands of rows on which an input's own extensions are judged. They are the same on every run.</summary>
internal static class PixelSurvey
{
    private const int MostBands = 32, BandRows = 8, MostColumns = 4096;

    /// <summary>Spread evenly over the rows and the slices.</summary>
    public static Region[] Bands(Shape shape)
    {
        var size = new Shape(Math.Min(BandRows, shape.Height), Math.Min(MostColumns, shape.Width));
        int perSlice = shape.Height / size.Height;
        long all = (long)perSlice * shape.Depth;
        int count = (int)Math.Min(all, MostBands);
        Region Band(int index)
        {
            long slice = (2L * index + 1) * shape.Depth / (2 * count);
            long band = count == all ? index % perSlice : (2L * index + 1) * perSlice / (2 * count);
            return new((int)slice, (int)band * size.Height, (shape.Width - size.Width) / 2, size);
        }

        return [.. Enumerable.Range(0, count).Select(Band)];
    }
}
