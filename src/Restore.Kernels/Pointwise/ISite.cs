using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise;

/// <summary>A kernel's view of its arrays at one place of the grid.</summary>
internal interface ISite<T> where T : unmanaged, ILane<T>
{
    T this[int array] { get; set; }

    T this[int array, int component] { get; set; }

    /// <summary>
    /// A neighbour at most one pixel away on each axis, wrapping round at the edges. The array must
    /// be a tensor that this kernel, and the sweep that it is part of, does not write.
    /// </summary>
    T Near(int array, int component, int dz, int dy, int dx);

    /// <summary>The index of this place on axis 0 (z), 1 (y) or 2 (x).</summary>
    T Position(int axis);
}
