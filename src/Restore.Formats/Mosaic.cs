namespace Restore.Formats;

/// <summary>
/// A frame behind a colour filter that repeats every 2 x 2 pixels, seen as four channels of half its size.
/// A site is a place in that square, counted along its rows.
/// </summary>
/// <param name="Pattern">The colours of the sites, such as RGGB.</param>
/// <param name="Shape">The frame's.</param>
internal sealed record Mosaic(string Pattern, Shape Shape)
{
    public const int Sites = 4;

    public static bool IsPattern(string text) =>
        text.Length == Sites && text.All("RGBCMYW".Contains) && text.Distinct().Count() > 1;

    /// <summary>The four channels of a frame.</summary>
    public ImageDescription Describe(ImageDescription frame) => frame with
    {
        Shape = new(Shape.Depth, (Shape.Height + 1) / 2, (Shape.Width + 1) / 2),
        Channels = Sites,
        ChannelNames = [.. Enumerable.Range(0, Sites).Select(NameOf)],
    };

    /// <summary>
    /// Reads a region of one site's channel. Past an edge of odd length, a site repeats its last row or column.
    /// </summary>
    public Volume Split(int site, Region region, Func<Region, Volume> readFrame)
    {
        int[] rows = Places(region.Y, region.Size.Height, site / 2, Shape.Height);
        int[] columns = Places(region.X, region.Size.Width, site % 2, Shape.Width);
        var size = new Shape(region.Size.Depth, rows[^1] - rows[0] + 1, columns[^1] - columns[0] + 1);
        Volume frame = readFrame(new(region.Z, rows[0], columns[0], size));
        var plane = new Volume(region.Size);
        for (int row = 0; row < region.Size.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, region.Size.Height);
            Span<float> source = frame.Row(z, rows[y] - rows[0]), target = plane.Row(z, y);
            for (int x = 0; x < target.Length; x++)
            {
                target[x] = source[columns[x] - columns[0]];
            }
        }

        return plane;
    }

    /// <summary>Puts a region of the frame together from the sites' channels.</summary>
    public static Volume Join(Region region, Func<int, Region, Volume> readSite)
    {
        int top = region.Y / 2, left = region.X / 2;
        var size = new Shape(region.Size.Depth, (region.End(1) + 1) / 2 - top, (region.End(2) + 1) / 2 - left);
        Volume[] planes = [.. Enumerable.Range(0, Sites).Select(site => readSite(site, new(region.Z, top, left, size)))];
        var frame = new Volume(region.Size);
        for (int row = 0; row < region.Size.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, region.Size.Height);
            (int planeY, int down) = Math.DivRem(region.Y + y, 2);
            Span<float> target = frame.Row(z, y);
            for (int x = 0; x < target.Length; x++)
            {
                (int planeX, int across) = Math.DivRem(region.X + x, 2);
                target[x] = planes[2 * down + across][z, planeY - top, planeX - left];
            }
        }

        return frame;
    }

    private static int[] Places(int first, int count, int phase, int length) =>
        [.. Enumerable.Range(first, count).Select(index => 2 * index + phase).Select(place => place < length ? place : place - 2)];

    private string NameOf(int site)
    {
        char colour = Pattern[site];
        return Pattern.Count(colour) > 1 ? $"{colour}{Pattern.AsSpan(0, site + 1).Count(colour)}" : $"{colour}";
    }
}
