using System.Runtime.CompilerServices;
using Restore.Engine.Images;
using Restore.Engine.Imaging.Camera;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Blind.Pictures;

/// <summary>A part of a picture in which a blur is sought.</summary>
/// <param name="Values">Most of them span <see cref="Range"/>. Gaps are filled.</param>
/// <param name="Doubt">1 where a pixel is missing or clipped, and 0 elsewhere.</param>
/// <param name="Gaps">1 where it is missing.</param>
/// <param name="Noise">The deviation of one pixel.</param>
internal sealed record EdgePicture(Volume Values, Volume Doubt, Volume Gaps, double Noise)
{
    public const double Range = 0.8;

    private const int Cell = 16, MostSamples = 1 << 16;
    private const double Extreme = 0.005;

    // So many pixels at the very top were clipped, whatever the file says.
    private const double PiledShare = 0.001;

    public Shape Shape => Values.Shape;

    /// <summary>What one of the input's units has become.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>How much its edges can tell, in the input's units.</summary>
    public double Worth => Cells().Pixels.Sum() / Gain;

    /// <summary>Null if it is flat.</summary>
    /// <param name="pixels">As <see cref="PsfSearch.Read"/> gives them. They are changed.</param>
    public static EdgePicture? Of(Volume pixels)
    {
        int stride = (pixels.Pixels.Length / MostSamples) | 1;
        float[] sample = [.. pixels.Pixels.Where((value, index) => index % stride == 0 && float.IsFinite(value))];
        float low = Quantiles.At(sample, Extreme), high = Quantiles.At(sample, 1 - Extreme), top = Quantiles.At(sample, 1);
        high = high > low ? high : top;
        if (!(high > low))
        {
            return null;
        }

        float ceiling = sample.AsSpan().Count(top) > Math.Max(2, PiledShare * sample.Length) ? top : float.PositiveInfinity;
        float scale = (float)Range / (high - low);
        Volume doubt = new(pixels.Shape), gaps = new(pixels.Shape);
        for (int i = 0; i < doubt.Pixels.Length; i++)
        {
            float value = pixels.Pixels[i];
            doubt.Pixels[i] = value < ceiling ? 0 : 1;
            gaps.Pixels[i] = float.IsNaN(value) ? 1 : 0;
            pixels.Pixels[i] = ((float.IsPositiveInfinity(value) ? top : value) - low) * scale;
        }

        Camera.Gaps.Fill(pixels, 0);
        return new(pixels, doubt, gaps, NoiseOf(pixels, doubt, stride)) { Gain = scale };
    }

    /// <summary>The picture at a smaller scale.</summary>
    public EdgePicture Shrunk(double scale)
    {
        const double Antialiasing = 0.45;
        float[] taps = GaussianFilter.Taps(Antialiasing * Antialiasing * (1 / (scale * scale) - 1));
        var size = new Shape((int)(Shape.Height * scale), (int)(Shape.Width * scale));
        Volume Small(Volume image)
        {
            if (!image.Pixels.AsSpan().ContainsAnyExcept(0f))
            {
                return new(size);
            }

            var smooth = new Volume(image.Shape, [.. image.Pixels]);
            GaussianFilter.Apply(smooth, taps);
            return Bilinear.Scaled(smooth, size, scale);
        }

        return new(Small(Values), Small(Doubt), Small(Gaps), Noise * taps.Sum(tap => tap * tap));
    }

    /// <summary>The part of at most this size that has the most to tell.</summary>
    public EdgePicture BestCrop(int side)
    {
        int height = Math.Min(Shape.Height, Math.Max(side, side * side / Shape.Width));
        var size = new Shape(height, Math.Min(Shape.Width, side * side / height));
        if (size == Shape)
        {
            return this;
        }

        Volume scores = Cells();
        var cells = new Shape(size.Height / Cell, size.Width / Cell);
        Region best = (from y in Enumerable.Range(0, (Shape.Height - size.Height) / Cell + 1)
                       from x in Enumerable.Range(0, (Shape.Width - size.Width) / Cell + 1)
                       where (y | x) % 2 == 0
                       select new Region(0, y, x, cells)).MaxBy(window => scores.Crop(window).Pixels.Sum());
        var region = new Region(0, best.Y * Cell, best.X * Cell, size);
        return new(Values.Crop(region), Doubt.Crop(region), Gaps.Crop(region), Noise);
    }

    /// <summary>For each small cell, how strong its edges are in their weaker direction and in all. A cell with a clipped pixel has none.</summary>
    [MethodImpl(Compilation.Hot)]
    private Volume Cells()
    {
        const int Span = 3;
        var scores = new Volume(new(Math.Max(1, Shape.Height / Cell), Math.Max(1, Shape.Width / Cell)));
        for (int cell = 0; cell < scores.Pixels.Length; cell++)
        {
            int top = cell / scores.Shape.Width * Cell, left = cell % scores.Shape.Width * Cell;
            double down = 0, across = 0, mixed = 0, doubt = 0;
            for (int y = top; y < Math.Min(top + Cell, Shape.Height - Span); y += 2)
            {
                for (int x = left; x < Math.Min(left + Cell, Shape.Width - Span); x += 2)
                {
                    double dy = Values[0, y + Span, x] - Values[0, y, x], dx = Values[0, y, x + Span] - Values[0, y, x];
                    down += dy * dy;
                    across += dx * dx;
                    mixed += dy * dx;
                    doubt += Doubt[0, y, x];
                }
            }

            double weaker = (down + across) / 2 - double.Hypot((down - across) / 2, mixed);
            scores.Pixels[cell] = doubt < 1 ? (float)Math.Sqrt(down + across + 4 * Math.Max(0, weaker)) : 0;
        }

        return scores;
    }

    /// <summary>From the median of the mixed difference of 2 x 2 pixels, in which a blurred scene leaves little.</summary>
    private static double NoiseOf(Volume values, Volume doubt, int stride)
    {
        float[] pixels = values.Pixels;
        int width = values.Shape.Width;
        List<float> sizes = [];
        for (int i = 0; i < pixels.Length - width - 1; i += stride)
        {
            if (doubt.Pixels[i] == 0)
            {
                sizes.Add(Math.Abs(pixels[i] - pixels[i + 1] - pixels[i + width] + pixels[i + width + 1]) / 2);
            }
        }

        return sizes.Count > 0 ? Quantiles.DeviationsPerMedian * Quantiles.Median(sizes.ToArray()) : 0;
    }
}
