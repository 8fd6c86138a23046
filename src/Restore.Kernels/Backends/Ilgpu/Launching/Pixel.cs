using ILGPU;
using static ILGPU.Util.Utilities;

namespace Restore.Kernels.Backends.Ilgpu.Launching;

/// <summary>How the tensors of a launch lie in memory.</summary>
internal readonly record struct PixelLayout(int Depth, int Height, int Width, int Pitch, int PlaneLines)
{
    public static PixelLayout Of(Shape shape) =>
        new(shape.Depth, shape.Height, shape.Width, Tensor.PitchOf(shape), (int)(Tensor.PlaneLengthOf(shape) / CacheLine.Floats));
}

/// <summary>Where in shared memory a thread keeps the two values that flow through the kernels of a sweep.</summary>
internal readonly record struct Flow(ArrayView<float> Shared, int Rows, int Spare)
{
    /// <summary>The rows' value for slot 0, and the spare for 1.</summary>
    public ref float this[int slot] => ref Shared[Select(slot == 0, Rows, Spare)];
}

/// <summary>The place that a thread is working on.</summary>
internal readonly record struct Pixel(PixelLayout Layout, int Component, int Z, int Y, int X, Flow Flow)
{
    public int Index => (Z * Layout.Height + Y) * Layout.Pitch + X;

    public bool IsWithin(Shape extent) => (Z < extent.Depth) & (Y < extent.Height) & (X < extent.Width);

    /// <summary>A neighbour, wrapping round at the edges.</summary>
    public Pixel Moved(int dz, int dy, int dx) =>
        new(Layout, Component, Wrap(Z, dz, Layout.Depth), Wrap(Y, dy, Layout.Height), Wrap(X, dx, Layout.Width), Flow);

    private static int Wrap(int index, int step, int length)
    {
        if (step > 0)
        {
            return Select(index == length - 1, 0, index + 1);
        }

        return step < 0 ? Select(index == 0, length, index) - 1 : index;
    }
}
