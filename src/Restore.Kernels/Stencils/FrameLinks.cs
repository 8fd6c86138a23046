namespace Restore.Kernels;

/// <summary>The links between each pixel of a frame, which lies at the grid's origin, and its six neighbours.</summary>
/// <param name="lastZ">The frame's last slice.</param>
/// <param name="lastY">Its last row.</param>
/// <param name="lastX">Its last column.</param>
/// <param name="alongZ">The weight of a link between slices. Those within a slice weigh 1.</param>
/// <param name="acrossEdge">What a link that leaves the frame is multiplied by: 1 if the frame is periodic, and else 0.</param>
internal readonly struct FrameLinks(float lastZ, float lastY, float lastX, float alongZ, float acrossEdge)
{
    /// <summary>The sum of the weights of a pixel that is not at an edge.</summary>
    public float Total => 4 + 2 * alongZ;

    /// <summary>The weight of the link from a position on an axis to the one before it.</summary>
    [MethodImpl(Inline)]
    public T Back<T>(int axis, T position) where T : unmanaged, ILane<T> => T.IfLess(0f, position, Along(axis), Along(axis) * acrossEdge);

    [MethodImpl(Inline)]
    public T Forth<T>(int axis, T position) where T : unmanaged, ILane<T> => T.IfLess(position, Last(axis), Along(axis), Along(axis) * acrossEdge);

    /// <summary>Above zero outside the frame.</summary>
    [MethodImpl(Inline)]
    public T Beyond<T>(T z, T y, T x) where T : unmanaged, ILane<T> => T.Max(z - lastZ, T.Max(y - lastY, x - lastX));

    [MethodImpl(Inline)]
    private float Along(int axis) => axis == 0 ? alongZ : 1;

    [MethodImpl(Inline)]
    private float Last(int axis) => axis switch
    {
        0 => lastZ,
        1 => lastY,
        _ => lastX,
    };
}
