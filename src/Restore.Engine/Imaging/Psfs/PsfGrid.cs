using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Psfs;

/// <summary>Sampling, scaling and framing of PSFs, whose centre is index n/2.</summary>
internal static class PsfGrid
{
    private const int MostPixels = 1 << 28;

    /// <summary>The odd size that reaches these distances from the centre.</summary>
    public static Shape Around(double z, double y, double x)
    {
        return new Shape(Length(z), Length(y), Length(x));

        // The margin keeps a reach such as 3 * (2 / 3.0) from gaining a pixel by rounding.
        static int Length(double reach) => (int)Math.Min(2 * Math.Ceiling(Math.Max(reach - 1e-9, 0)) + 1, int.MaxValue);
    }

    public static Volume Allocate(Shape size) => (double)size.Depth * size.Height * size.Width <= MostPixels
        ? new Volume(size)
        : throw new InvalidInputException($"A PSF of {size} is over the limit of {MostPixels} pixels. Check its parameters and their units.");

    /// <summary>Evaluates a function of the offsets from the centre, and scales it to sum to 1.</summary>
    public static Volume Sample(Shape size, Func<int, int, int, double> value)
    {
        Volume psf = Allocate(size);
        for (int z = 0; z < size.Depth; z++)
        {
            for (int y = 0; y < size.Height; y++)
            {
                Span<float> row = psf.Row(z, y);
                for (int x = 0; x < row.Length; x++)
                {
                    row[x] = (float)value(z - size.Depth / 2, y - size.Height / 2, x - size.Width / 2);
                }
            }
        }

        return Normalise(psf);
    }

    /// <summary>The root of the sum of the squares: the share of white noise that the blur passes.</summary>
    public static double Sharpness(Volume psf)
    {
        double squares = 0;
        foreach (float tap in psf.Pixels)
        {
            squares += tap * tap;
        }

        return Math.Sqrt(squares);
    }

    public static double Sum(Volume psf)
    {
        double sum = 0;
        foreach (float value in psf.Pixels)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>Scales in place to a sum of 1.</summary>
    public static Volume Normalise(Volume psf)
    {
        double sum = Sum(psf);
        return sum > 0 && double.IsFinite(sum)
            ? Scale(psf, 1 / sum)
            : throw new InvalidInputException($"The PSF sums to {sum:G4}, so it is no blur. Give one with a positive sum.");
    }

    /// <summary>Multiplies in place.</summary>
    public static Volume Scale(Volume psf, double factor)
    {
        foreach (ref float value in psf.Pixels.AsSpan())
        {
            value = (float)(value * factor);
        }

        return psf;
    }

    public static int[] Middle(Shape size) => [size.Depth / 2, size.Height / 2, size.Width / 2];

    /// <summary>How far apart in memory the neighbours along an axis are.</summary>
    public static int Stride(Shape size, int axis) => axis switch
    {
        2 => 1,
        1 => size.Width,
        _ => size.Height * size.Width,
    };

    /// <summary>The greatest value, and the index of its first occurrence.</summary>
    public static (float Value, int[] Index) Peak(Volume psf)
    {
        float[] pixels = psf.Pixels;
        int best = 0;
        for (int i = 1; i < pixels.Length; i++)
        {
            best = pixels[i] > pixels[best] ? i : best;
        }

        (int row, int x) = Math.DivRem(best, psf.Shape.Width);
        return (pixels[best], [row / psf.Shape.Height, row % psf.Shape.Height, x]);
    }

    /// <summary>A copy, cropped or padded with zeros so that <paramref name="centre"/> (the middle by default) lies in its middle.</summary>
    public static Volume Reframe(Volume psf, Shape size, int[]? centre = null)
    {
        centre ??= Middle(psf.Shape);
        Volume framed = Allocate(size);
        int dz = centre[0] - size.Depth / 2;
        int dy = centre[1] - size.Height / 2;
        int dx = centre[2] - size.Width / 2;
        int left = Math.Max(0, -dx);
        int width = Math.Min(size.Width, psf.Shape.Width - dx) - left;
        for (int z = Math.Max(0, -dz); z < Math.Min(size.Depth, psf.Shape.Depth - dz); z++)
        {
            for (int y = Math.Max(0, -dy); y < Math.Min(size.Height, psf.Shape.Height - dy); y++)
            {
                psf.Row(z + dz, y + dy).Slice(left + dx, width).CopyTo(framed.Row(z, y)[left..]);
            }
        }

        return framed;
    }

    /// <summary>The least odd frame round the middle that holds all the light.</summary>
    public static Volume Trimmed(Volume psf)
    {
        int[] reach = new int[3];
        for (int row = 0; row < psf.Shape.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, psf.Shape.Height);
            ReadOnlySpan<float> taps = psf.Row(z, y);
            if (taps.IndexOfAnyExcept(0f) is >= 0 and int first)
            {
                reach[0] = Math.Max(reach[0], Math.Abs(z - psf.Shape.Depth / 2));
                reach[1] = Math.Max(reach[1], Math.Abs(y - psf.Shape.Height / 2));
                reach[2] = Math.Max(reach[2], Math.Max(taps.Length / 2 - first, taps.LastIndexOfAnyExcept(0f) - taps.Length / 2));
            }
        }

        return Reframe(psf, Around(reach[0], reach[1], reach[2]));
    }

    /// <summary>Adds a multiple of a PSF to an image, with its middle at <paramref name="centre"/>.</summary>
    [MethodImpl(Compilation.Hot)]
    public static void AddAt(Volume image, float factor, Volume psf, int[] centre)
    {
        int front = centre[0] - psf.Shape.Depth / 2, top = centre[1] - psf.Shape.Height / 2, left = centre[2] - psf.Shape.Width / 2;
        for (int z = Math.Max(0, -front); z < Math.Min(psf.Shape.Depth, image.Shape.Depth - front); z++)
        {
            for (int y = Math.Max(0, -top); y < Math.Min(psf.Shape.Height, image.Shape.Height - top); y++)
            {
                Span<float> taps = psf.Row(z, y), row = image.Row(front + z, top + y);
                for (int x = Math.Max(0, -left); x < Math.Min(taps.Length, row.Length - left); x++)
                {
                    row[left + x] += factor * taps[x];
                }
            }
        }
    }

    /// <summary>The slice that holds the peak, which is the sharpest.</summary>
    public static Volume InFocus(Volume psf)
    {
        (_, int[] at) = Peak(psf);
        return psf.Crop(new(at[0], 0, 0, new(psf.Shape.Height, psf.Shape.Width)));
    }
}
