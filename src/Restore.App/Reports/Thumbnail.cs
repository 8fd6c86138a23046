using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace Restore.App.Reports;

/// <summary>A grey picture for a page: the middle slice of a volume, averaged down if it is large.</summary>
internal sealed record Thumbnail(string Caption, byte[] Png)
{
    private const int LongestSide = 1024;

    /// <summary>The values that show as black and white: all but the extreme thousandths, so that a few stars do not darken the rest.</summary>
    public static (float Low, float High) Range(Volume image)
    {
        float[] values = [.. Shrunk(image).Pixels.Where(float.IsFinite).DefaultIfEmpty().Order()];
        return (values[values.Length / 1000], values[^(values.Length / 1000 + 1)]);
    }

    public static Thumbnail Of(string caption, Volume image, (float Low, float High) range)
    {
        Volume small = Shrunk(image);
        float scale = range.High > range.Low ? 255 / (range.High - range.Low) : 0;
        byte[] grey = [.. small.Pixels.Select(value => (byte)Math.Clamp(MathF.Round((value - range.Low) * scale), 0, 255))];
        using var picture = Image.LoadPixelData<L8>(grey, small.Shape.Width, small.Shape.Height);
        using var png = new MemoryStream();
        picture.SaveAsPng(png);
        return new(image.Shape.Depth > 1 ? $"{caption} (slice {image.Shape.Depth / 2 + 1} of {image.Shape.Depth})" : caption, png.ToArray());
    }

    private static Volume Shrunk(Volume image)
    {
        (int depth, int height, int width) = image.Shape;
        int bin = (Math.Max(height, width) + LongestSide - 1) / LongestSide, binY = Math.Min(bin, height), binX = Math.Min(bin, width);
        var small = new Volume(new(height / binY, width / binX));
        for (int y = 0; y < small.Shape.Height * binY; y++)
        {
            for (int x = 0; x < small.Shape.Width * binX; x++)
            {
                small[0, y / binY, x / binX] += image[depth / 2, y, x] / (binY * binX);
            }
        }

        return small;
    }
}
