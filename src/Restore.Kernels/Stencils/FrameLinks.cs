using Restore.Kernels.Lanes;

namespace Restore.Kernels.Stencils;

/// <summary>The links between each pixel of a frame, which lies at the grid's origin, and its six neighbours.</summary>
/// <param name="lastZ">The frame's last slice.</param>
/// <param name="lastY">Its last row.</param>
/// <param name="lastX">Its last column.</param>
/// <param name="alongZ">The weight of a link between slices. Those within a slice weigh 1.</param>
/// <param name="acrossZ">The weight of a link from the last slice to the first: 0, unless they are neighbours.</param>
/// <param name="acrossSides">The same for rows and columns.</param>
internal readonly struct FrameLinks(float lastZ, float lastY, float lastX, float alongZ, float acrossZ, float acrossSides)
{
    /// <summary>The sum of the weights of a pixel that is not at an edge.</summary>
    public float Total => 4 + 2 * alongZ;

    /// <summary>The weight of the link from a position on an axis to the one before it.</summary>
    [MethodImpl(Inline)]
    public T Back<T>(int axis, T position) where T : unmanaged, ILane<T> => T.IfLess(0f, position, Along(axis), Across(axis));

    [MethodImpl(Inline)]
    public T Forth<T>(int axis, T position) where T : unmanaged, ILane<T> => T.IfLess(position, Last(axis), Along(axis), Across(axis));

    /// <summary>Above zero outside the frame.</summary>
    [MethodImpl(Inline)]
    public T Beyond<T>(T z, T y, T x) where T : unmanaged, ILane<T> => T.Max(z - lastZ, T.Max(y - lastY, x - lastX));

    [MethodImpl(Inline)]
    private float Along(int axis) => axis == 0 ? alongZ : 1;

    [MethodImpl(Inline)]
    private float Across(int axis) => axis == 0 ? acrossZ : acrossSides;

    [MethodImpl(Inline)]
    private float Last(int axis) => axis switch
    {
        0 => lastZ,
        1 => lastY,
        _ => lastX,
    };
}
