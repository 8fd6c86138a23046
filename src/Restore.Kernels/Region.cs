namespace Restore.Kernels;

/// <summary>A box inside a grid: its first pixel and its size.</summary>
internal readonly record struct Region(int Z, int Y, int X, Shape Size)
{
    public static Region All(Shape shape) => new(0, 0, 0, shape);

    /// <summary>The first index on axis 0 (z), 1 (y) or 2 (x).</summary>
    public int Start(int axis) => axis switch
    {
        0 => Z,
        1 => Y,
        _ => X,
    };

    /// <summary>One past the last index on an axis.</summary>
    public int End(int axis) => Start(axis) + Size[axis];
}
