using Restore.Kernels.Backends.Cpu;

namespace Restore.Engine;

/// <summary>One channel of a 2-D image or a 3-D stack, in host memory. NaN marks a pixel with no data.</summary>
public sealed class Volume
{
    /// <summary>A volume of zeros.</summary>
    public Volume(Shape shape) : this(shape, HugePages.Array(CheckedCount(shape)))
    {
    }

    /// <summary>Wraps <paramref name="pixels"/>, in the order z, y, x, without copying them.</summary>
    public Volume(Shape shape, float[] pixels)
    {
        ArgumentNullException.ThrowIfNull(pixels);
        if (pixels.Length != CheckedCount(shape))
        {
            throw new InvalidInputException($"A volume of {shape} needs {shape.Count} pixels, not {pixels.Length}.");
        }

        Shape = shape;
        Pixels = pixels;
    }

    /// <summary>The depth, height and width.</summary>
    public Shape Shape { get; }

    /// <summary>The values, with x running fastest.</summary>
    public float[] Pixels { get; }

    /// <summary>The value in slice <paramref name="z"/>, row <paramref name="y"/> and column <paramref name="x"/>.</summary>
    public ref float this[int z, int y, int x] => ref Pixels[(z * Shape.Height + y) * Shape.Width + x];

    internal Span<float> Row(int z, int y) => Pixels.AsSpan((z * Shape.Height + y) * Shape.Width, Shape.Width);

    internal Volume Crop(Region region)
    {
        var part = new Volume(region.Size);
        for (int z = 0; z < region.Size.Depth; z++)
        {
            for (int y = 0; y < region.Size.Height; y++)
            {
                Row(region.Z + z, region.Y + y).Slice(region.X, region.Size.Width).CopyTo(part.Row(z, y));
            }
        }

        return part;
    }

    private static int CheckedCount(Shape shape) =>
        shape.Depth < 1 || shape.Height < 1 || shape.Width < 1 || (double)shape.Depth * shape.Height * shape.Width > Array.MaxLength
            ? throw new InvalidInputException($"A volume must hold between 1 and {Array.MaxLength} pixels; {shape} does not.")
            : (int)shape.Count;
}
