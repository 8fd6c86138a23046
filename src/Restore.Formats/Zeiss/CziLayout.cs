namespace Restore.Formats.Zeiss;

/// <summary>A tile and the part of its plane that it covers.</summary>
internal sealed record PlacedTile(CziTile Tile, Region Area);

/// <summary>Where the tiles of one image lie in it.</summary>
internal sealed class CziLayout
{
    private readonly Dictionary<PlaneIndex, List<PlacedTile>> planes = [];

    public CziLayout(CziTile[] tiles)
    {
        CziBlock first = tiles[0].Block;
        StepY = (double)first['Y'].Size / first.Height;
        StepX = (double)first['X'].Size / first.Width;
        Channels = [.. tiles.Select(tile => tile['C']).Distinct().Order()];
        long start = tiles.Min(tile => tile['T']), bottom = tiles.Min(tile => tile['Z']);
        long top = tiles.Min(tile => tile.Block['Y'].Start), left = tiles.Min(tile => tile.Block['X'].Start);
        long Row(CziTile tile) => (long)Math.Round((tile.Block['Y'].Start - top) / StepY);
        long Column(CziTile tile) => (long)Math.Round((tile.Block['X'].Start - left) / StepX);
        long times = tiles.Max(tile => tile['T']) - start + 1;
        long depth = tiles.Max(tile => tile['Z']) - bottom + 1;
        long height = tiles.Max(tile => Row(tile) + tile.Block.Height);
        long width = tiles.Max(tile => Column(tile) + tile.Block.Width);
        StoredAxes axes = StoredAxes.Resolve([times, Channels.Length, depth, height, width], "TCZYX", null);
        Times = (int)times;
        Shape = new Shape((int)depth, (int)height, (int)width);
        CheckDense(axes.Count, tiles);

        // Where tiles overlap, the one with the higher number lies on top.
        foreach (CziTile tile in tiles.OrderBy(tile => tile['M']))
        {
            var plane = new PlaneIndex((int)(tile['T'] - start), Array.BinarySearch(Channels, tile['C']), (int)(tile['Z'] - bottom));
            var area = new Region(0, (int)Row(tile), (int)Column(tile), new Shape(tile.Block.Height, tile.Block.Width));
            planes.TryAdd(plane, []);
            planes[plane].Add(new PlacedTile(tile, area));
        }
    }

    public Shape Shape { get; }

    public int Times { get; }

    /// <summary>The file's numbers of the channels that the image has.</summary>
    public int[] Channels { get; }

    /// <summary>The height of a stored pixel, in the pixels that the file's scaling counts.</summary>
    public double StepY { get; }

    public double StepX { get; }

    public int MissingPlanes => Times * Channels.Length * Shape.Depth - planes.Count;

    /// <summary>The most tiles in one plane.</summary>
    public int MosaicTiles => planes.Values.Max(tiles => tiles.Count);

    /// <summary>In the order in which they are painted.</summary>
    public IReadOnlyList<PlacedTile> TilesOf(PlaneIndex plane) => planes.GetValueOrDefault(plane) ?? [];

    private static void CheckDense(long pixels, CziTile[] tiles)
    {
        // Both the tiles of a plane and the planes of a stack may be sparse.
        const int MostSparse = 4 * CziSeries.MostSparse;
        double stored = tiles.Sum(tile => (double)tile.Block.Height * tile.Block.Width);
        if (pixels > MostSparse * stored)
        {
            throw new NotSupportedException($"its sub-blocks fill less than 1/{MostSparse} of the image that they span. Export the part that you need");
        }
    }
}
