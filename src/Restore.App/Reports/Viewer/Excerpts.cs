namespace Restore.App.Reports.Viewer;

/// <summary>Reads parts of an image before and after, and of its residual in units of the noise.</summary>
internal sealed record Layers(Shape Shape, Func<Region, Volume> Before, Func<Region, Volume> After)
{
    /// <summary>Of the whole image, if the run kept it.</summary>
    public Volume? Residual { get; init; }

    /// <summary>Otherwise, that of one part. It gives null where it cannot tell.</summary>
    public Func<Region, Volume?> LocalResidual { get; init; } = _ => null;
}

/// <summary>Part of an image, each of whose pixels is the mean of a square of that many pixels a side.</summary>
internal sealed record Excerpt(string Name, Region Place, int Bin, Volume Before, Volume After, Volume? Residual);

/// <summary>The part that is shown in full detail, and the binning of the overview if that is not the whole.</summary>
internal sealed record Framing(Region Place, int? Bin);

/// <summary>Chooses what a page shows of an image that is too large for it: a part in full detail, and the whole of a slice.</summary>
internal static class Excerpts
{
    private const double ShareOfOverview = 0.25;
    private const int MostSlices = 32, Places = 7, PixelsPerRead = 1 << 17;

    /// <param name="layers">The image.</param>
    /// <param name="framing">That of another channel or time point, if there was one.</param>
    /// <param name="room">How many pixels the page has for it.</param>
    public static (Excerpt[] Excerpts, Framing Framing) Of(Layers layers, Framing? framing, int room)
    {
        framing ??= layers.Shape.Count <= room ? new(Region.All(layers.Shape), Bin: null) : null;
        if (framing is { Bin: null })
        {
            return ([Detail("the whole image", layers, framing.Place)], framing);
        }

        Excerpt overview = Overview(layers, framing?.Bin ?? BinWithin(layers.Shape, (int)(ShareOfOverview * room)));
        Region place = framing?.Place ?? Busiest(overview, layers.Shape, SizeWithin(layers.Shape, (int)((1 - ShareOfOverview) * room)));
        return ([Detail("a part, in full detail", layers, place), overview], new(place, overview.Bin));
    }

    private static Excerpt Detail(string name, Layers layers, Region place) =>
        new(name, place, 1, layers.Before(place), layers.After(place), layers.Residual?.Crop(place) ?? layers.LocalResidual(place));

    private static Shape SizeWithin(Shape whole, int room)
    {
        int depth = (int)Math.Min(whole.Depth, Math.Max(Math.Min(MostSlices, Math.Cbrt(room) / 2), room / whole.Height / whole.Width));
        int height = (int)Math.Min(whole.Height, Math.Max(Math.Sqrt(room / depth), room / depth / whole.Width));
        return new(depth, height, Math.Min(whole.Width, room / depth / height));
    }

    private static int BinWithin(Shape whole, int room)
    {
        int bin = 1;
        while ((long)Blocks(whole.Height, bin) * Blocks(whole.Width, bin) > room)
        {
            bin++;
        }

        return bin;
    }

    private static Excerpt Overview(Layers layers, int bin)
    {
        (int depth, int height, int width) = layers.Shape;
        var slice = new Region(depth / 2, 0, 0, new(height, width));
        string name = (depth > 1 ? $"the whole of slice {slice.Z + 1}" : "the whole image") + (bin > 1 ? $", binned by {bin}" : "");

        // A sum over the root of its count is still in units of the noise.
        Volume? residual = layers.Residual is { } kept ? Binned(kept.Crop, slice, bin, Math.Sqrt) : null;
        return new(name, slice, bin, Binned(layers.Before, slice, bin, count => count), Binned(layers.After, slice, bin, count => count), residual);
    }

    private static int Blocks(int length, int bin) => (length + bin - 1) / bin;

    private static Volume Binned(Func<Region, Volume> read, Region slice, int bin, Func<double, double> divisor)
    {
        (_, int height, int width) = slice.Size;
        var sums = new Volume(new(Blocks(height, bin), Blocks(width, bin)));
        int[] counts = new int[sums.Pixels.Length];
        int band = Math.Max(1, PixelsPerRead / width);
        for (int top = 0; top < height; top += band)
        {
            float[] pixels = read(new(slice.Z, top, 0, new(Math.Min(band, height - top), width))).Pixels;
            for (int i = 0; i < pixels.Length; i++)
            {
                int block = (top + i / width) / bin * sums.Shape.Width + i % width / bin;
                bool isKnown = float.IsFinite(pixels[i]);
                sums.Pixels[block] += isKnown ? pixels[i] : 0;
                counts[block] += isKnown ? 1 : 0;
            }
        }

        return new(sums.Shape, [.. sums.Pixels.Zip(counts, (sum, count) => (float)(sum / divisor(count)))]);
    }

    /// <summary>The place with the most edges in the result. The root keeps one bright spot from deciding.</summary>
    private static Region Busiest(Excerpt overview, Shape whole, Shape size)
    {
        Volume image = overview.After;
        int bin = overview.Bin;
        double Edges(Region place)
        {
            double sum = 0;
            for (int y = place.Y / bin; y < place.End(1) / bin - 1; y++)
            {
                for (int x = place.X / bin; x < place.End(2) / bin - 1; x++)
                {
                    double rise = Math.Abs(image[0, y + 1, x] - image[0, y, x]) + Math.Abs(image[0, y, x + 1] - image[0, y, x]);
                    sum += double.IsFinite(rise) ? Math.Sqrt(rise) : 0;
                }
            }

            return sum;
        }

        int Start(int axis, int step) => (int)((long)(whole[axis] - size[axis]) * step / (Places - 1));
        return Enumerable.Range(0, Places * Places)
            .Select(index => new Region(Start(0, Places / 2), Start(1, index / Places), Start(2, index % Places), size))
            .MaxBy(Edges);
    }
}
