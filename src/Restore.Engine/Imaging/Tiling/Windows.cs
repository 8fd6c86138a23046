namespace Restore.Engine.Imaging.Tiling;

/// <summary>Puts windows together from regions of an image.</summary>
internal static class Windows
{
    /// <summary>A region that may reach past the frame, where the image repeats.</summary>
    public static InputImages Read(Shape image, Region window, Func<Region, InputImages> read) =>
        Gather(window.Size, axis => Wrapped(image[axis], window.Start(axis), window.Size[axis]), read) with { Origin = Shape.From(window.Start) };

    public static InputImages Read(TileLayout layout, Tile tile, Func<Region, InputImages> read) => Gather(layout.Window, axis =>
    {
        // Pixels with no data part the far strip from the rest, so that the solver sees no step where they meet.
        AxisCut cut = layout.Along(axis);
        int start = tile.Window.Start(axis);
        int strip = cut.Far / 2;
        int own = cut.Window - cut.Far;
        if (strip > 0 && tile.Core.Start(axis) == 0)
        {
            return [new(0, 0, own), new(cut.Length - strip, cut.Window - strip, strip)];
        }

        if (strip > 0 && tile.Core.End(axis) == cut.Length)
        {
            return [new(0, 0, strip), new(start + cut.Far, cut.Far, own)];
        }

        return Wrapped(cut.Length, start, cut.Window);
    }, read) with
    { Origin = Shape.From(tile.Window.Start) };

    /// <summary>Copies the pixels of <paramref name="part"/> into those of a region that holds it.</summary>
    public static void Paste(Volume source, Region part, Volume target, Region whole) =>
        Copy(source, Region.All(part.Size), target, part.Within(whole));

    /// <summary>Copies a region of one volume over a region of the same size in another.</summary>
    public static void Copy(Volume source, Region from, Volume target, Region to)
    {
        for (int row = 0; row < from.Size.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, from.Size.Height);
            source.Row(from.Z + z, from.Y + y).Slice(from.X, from.Size.Width).CopyTo(target.Row(to.Z + z, to.Y + y)[to.X..]);
        }
    }

    /// <summary>A region counted from the corner of one that holds it.</summary>
    public static Region Within(this Region part, Region whole) => new(part.Z - whole.Z, part.Y - whole.Y, part.X - whole.X, part.Size);

    /// <summary>The pixels that two overlapping regions share.</summary>
    public static Region Overlap(this Region first, Region second)
    {
        int Start(int axis) => Math.Max(first.Start(axis), second.Start(axis));
        return new(Start(0), Start(1), Start(2), Shape.From(axis => Math.Min(first.End(axis), second.End(axis)) - Start(axis)));
    }

    private static IEnumerable<Stretch> Wrapped(int period, int start, int length)
    {
        for (int done = 0, count; done < length; done += count)
        {
            int source = ((start + done) % period + period) % period;
            count = Math.Min(length - done, period - source);
            yield return new(source, done, count);
        }
    }

    private static InputImages Gather(Shape size, Func<int, IEnumerable<Stretch>> along, Func<Region, InputImages> read)
    {
        InputImages? window = null;
        foreach ((Stretch z, Stretch y, Stretch x) in from z in along(0) from y in along(1) from x in along(2) select (z, y, x))
        {
            InputImages piece = read(new(z.Source, y.Source, x.Source, new(z.Length, y.Length, x.Length)));
            if (piece.Shape == size)
            {
                return piece;
            }

            window ??= piece.Map(_ => Blank()) with { Background = piece.Background is null ? null : new(size) };
            var place = new Region(z.Target, y.Target, x.Target, piece.Shape);
            foreach ((Volume source, Volume target) in piece.All.Zip(window.All))
            {
                Paste(source, place, target, Region.All(size));
            }
        }

        return window!;

        Volume Blank()
        {
            var volume = new Volume(size);
            Array.Fill(volume.Pixels, float.NaN);
            return volume;
        }
    }

    /// <summary>On one axis, pixels of the image and their place in the window.</summary>
    private readonly record struct Stretch(int Source, int Target, int Length);
}
