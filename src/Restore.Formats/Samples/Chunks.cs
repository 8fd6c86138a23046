namespace Restore.Formats.Samples;

/// <summary>Cuts regions into pieces, so that reading and writing need only small buffers.</summary>
internal static class Chunks
{
    /// <summary>The most pixels in a piece.</summary>
    public const int Pixels = 1 << 19;

    /// <summary>Pieces in the order of storage: x runs fastest, or z if <paramref name="columnMajor"/>.</summary>
    public static IEnumerable<Region> Of(Region region, bool columnMajor = false, int pixels = Pixels)
    {
        (int slow, int fast) = columnMajor ? (2, 0) : (0, 2);
        int along = Math.Min(region.Size[fast], pixels);
        int rows = Math.Min(region.Size.Height, pixels / along);
        int layers = Math.Min(region.Size[slow], pixels / along / rows);
        for (int layer = region.Start(slow); layer < region.End(slow); layer += layers)
        {
            for (int y = region.Y; y < region.End(1); y += rows)
            {
                for (int at = region.Start(fast); at < region.End(fast); at += along)
                {
                    int thick = Math.Min(layers, region.End(slow) - layer);
                    int high = Math.Min(rows, region.End(1) - y);
                    int wide = Math.Min(along, region.End(fast) - at);
                    yield return columnMajor ? new(at, y, layer, new(wide, high, thick)) : new(layer, y, at, new(thick, high, wide));
                }
            }
        }
    }

    /// <summary>Pieces that follow a grid of tiles, so that no tile is decompressed twice.</summary>
    public static IEnumerable<Region> OfTiles(Region region, Shape tile, int pixels)
    {
        int across = (int)Math.Max(1, pixels / tile.Count) * tile.Width;
        for (int z = region.Z, slices; z < region.End(0); z += slices)
        {
            slices = Math.Min(tile.Depth - z % tile.Depth, region.End(0) - z);
            for (int y = region.Y, rows; y < region.End(1); y += rows)
            {
                rows = Math.Min(tile.Height - y % tile.Height, region.End(1) - y);
                for (int x = region.X, columns; x < region.End(2); x += columns)
                {
                    columns = Math.Min(across - x % across, region.End(2) - x);
                    foreach (Region piece in Of(new Region(z, y, x, new Shape(slices, rows, columns)), pixels: pixels))
                    {
                        yield return piece;
                    }
                }
            }
        }
    }

    /// <summary>The parts of a region that lie in each cell of a grid.</summary>
    public static IEnumerable<Region> OfGrid(Region region, Shape cell)
    {
        int Reach(int axis, int at) => Math.Min(cell[axis] - at % cell[axis], region.End(axis) - at);
        for (int z = region.Z; z < region.End(0); z += Reach(0, z))
        {
            for (int y = region.Y; y < region.End(1); y += Reach(1, y))
            {
                for (int x = region.X; x < region.End(2); x += Reach(2, x))
                {
                    yield return new Region(z, y, x, new Shape(Reach(0, z), Reach(1, y), Reach(2, x)));
                }
            }
        }
    }

    /// <summary>Whether a piece is one stretch of its region's pixels.</summary>
    public static bool IsContiguous(Region piece, Region region) =>
        piece.Size.Rows == 1 || (piece.Size.Width == region.Size.Width && (piece.Size.Depth == 1 || piece.Size.Height == region.Size.Height));

    /// <summary>Where a piece starts among the pixels of its region.</summary>
    public static int Offset(Region piece, Region region) =>
        ((piece.Z - region.Z) * region.Size.Height + piece.Y - region.Y) * region.Size.Width + piece.X - region.X;
}
