namespace Restore.Kernels;

/// <summary>The size of a grid, slowest axis first. A 2-D image has a depth of 1.</summary>
/// <param name="Depth">Slices, along z.</param>
/// <param name="Height">Rows, along y.</param>
/// <param name="Width">Columns, along x.</param>
public readonly record struct Shape(int Depth, int Height, int Width)
{
    /// <summary>The size of a 2-D image.</summary>
    public Shape(int height, int width) : this(1, height, width)
    {
    }

    /// <summary>The number of pixels.</summary>
    public long Count => (long)Depth * Height * Width;

    internal int Rank => Depth > 1 ? 3 : 2;

    internal int Rows => Depth * Height;

    /// <summary>The length of axis 0 (z), 1 (y) or 2 (x).</summary>
    internal int this[int axis] => axis == 0 ? Depth : axis == 1 ? Height : Width;

    internal static Shape From(Func<int, int> lengthOfAxis) => new(lengthOfAxis(0), lengthOfAxis(1), lengthOfAxis(2));

    /// <summary>The lengths as "z x y x x", without z for a 2-D image.</summary>
    public override string ToString() => Depth > 1 ? $"{Depth} x {Height} x {Width}" : $"{Height} x {Width}";
}
