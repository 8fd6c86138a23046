namespace Restore.Kernels.Tensors;

/// <summary>How a frame at a grid's origin fills the margin: from its far edge up to the seams, and from its near edge after them.</summary>
internal readonly record struct Extension(Shape Frame, Shape Seams)
{
    /// <summary>The index in the frame that an index of the grid takes its value from.</summary>
    [MethodImpl(Inline)]
    public int Nearest(int axis, int index) => index < Seams[axis] ? Math.Min(index, Frame[axis] - 1) : 0;
}
