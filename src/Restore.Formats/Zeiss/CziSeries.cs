namespace Restore.Formats.Zeiss;

/// <summary>One plane of a sub-block.</summary>
internal readonly record struct CziTile(CziBlock Block, int Plane)
{
    public int this[char axis] => Block.IndexOf(Plane, axis);
}

/// <summary>Sorts a file's sub-blocks into images of time, channel, z, y and x.</summary>
internal static class CziSeries
{
    /// <summary>A mosaic that covers less than one part in so many of its bounds is a scatter of fields, and is not stitched.</summary>
    public const int MostSparse = 16;

    /// <summary>The tiles of each image: by scene, then by any further axis, then by kind of pixel, then by tile.</summary>
    public static List<CziTile[]> Of(List<CziBlock> blocks, long fileLength)
    {
        blocks = WithoutPyramid(blocks);
        double planes = blocks.Sum(block => block.Planes);
        if (planes == 0 || planes > Math.Min(Limits.Planes, fileLength))
        {
            throw new InvalidDataException($"it claims {planes} planes");
        }

        IEnumerable<CziTile[]> images = [[.. blocks.SelectMany(TilesOf)]];
        IEnumerable<char> axes = blocks.SelectMany(block => block.Extents).Select(extent => extent.Axis).Except("XYZCTMS").Order();
        foreach (char axis in axes.Prepend('S'))
        {
            images = images.SelectMany(tiles => Split(tiles, axis));
        }

        return [.. images.SelectMany(SplitByKind).SelectMany(tiles => CanBeStitched(tiles) ? [tiles] : Split(tiles, 'M'))];
    }

    private static IEnumerable<CziTile> TilesOf(CziBlock block) => Enumerable.Range(0, (int)block.Planes).Select(plane => new CziTile(block, plane));

    private static IEnumerable<CziTile[]> Split(CziTile[] tiles, char axis) =>
        tiles.GroupBy(tile => tile[axis]).OrderBy(group => group.Key).Select(group => group.ToArray());

    // Channels may differ in type, and in how finely they are sampled, as those of PALM and Airyscan do.
    private static IEnumerable<CziTile[]> SplitByKind(CziTile[] tiles)
    {
        static double Step(CziExtent extent) => (double)extent.Size / extent.Stored;
        return tiles.OrderBy(tile => tile['C'])
            .GroupBy(tile => new Kind(tile.Block.PixelType, Step(tile.Block['Y']), Step(tile.Block['X'])))
            .Select(group => group.ToArray());
    }

    // Fields that were all stored at one place would hide each other.
    private static bool CanBeStitched(CziTile[] tiles)
    {
        CziBlock[] fields = [.. tiles.Select(tile => tile.Block).DistinctBy(block => block['M'].Start)];
        double Span(char axis) => fields.Max(field => (double)field[axis].Start + field[axis].Size) - fields.Min(field => field[axis].Start);
        double covered = fields.Sum(field => (double)field['Y'].Size * field['X'].Size);
        bool IsHidden(IEnumerable<CziTile> stacked) => stacked.DistinctBy(tile => tile['M']).Count() > 1;
        bool AnyIsHidden() => tiles.GroupBy(tile => new Place(tile['T'], tile['C'], tile['Z'], tile.Block['Y'], tile.Block['X'])).Any(IsHidden);
        return fields.Length == 1 || (Span('Y') * Span('X') <= MostSparse * covered && !AnyIsHidden());
    }

    // A reduced block with no mark is a pyramid level only if its plane is there in full as well.
    private static List<CziBlock> WithoutPyramid(List<CziBlock> blocks)
    {
        List<CziBlock> unmarked = blocks.FindAll(block => !block.IsMarkedAsPyramid);
        if (!unmarked.Exists(block => block.IsReduced))
        {
            return unmarked;
        }

        static string PlaneOf(CziBlock block) => string.Concat(
            block.Extents.Where(extent => extent is { Axis: not ('X' or 'Y' or 'M'), Start: not 0 }).Select(extent => $"{extent.Axis}{extent.Start}").Order());
        HashSet<string> full = [.. unmarked.Where(block => !block.IsReduced).Select(PlaneOf)];
        return unmarked.FindAll(block => !block.IsReduced || !full.Contains(PlaneOf(block)));
    }

    private sealed record Kind(int PixelType, double StepY, double StepX);

    private sealed record Place(int Time, int Channel, int Z, CziExtent Y, CziExtent X);
}
