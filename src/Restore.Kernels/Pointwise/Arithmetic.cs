using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise;

/// <summary>(result, x, y, z): result = a x + b y + c z.</summary>
internal readonly struct Combine(float a, float b, float c) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = T.MulAdd(at[1], a, T.MulAdd(at[2], b, at[3] * c));
}

/// <summary>(result, x, y, z): result = scale x y + z.</summary>
internal readonly struct Multiply(float scale) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = T.MulAdd(at[1] * scale, at[2], at[3]);
}

/// <summary>(result, x, y): result = x / y where y exceeds the threshold, and 0 elsewhere.</summary>
internal readonly struct Divide(float threshold) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = T.IfLess(threshold, at[2], at[1] / at[2], 0f);
}

/// <summary>(result, x, lower, upper): the projection onto a box.</summary>
internal readonly struct Clip : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = Clamp(at[1], at[2], at[3]);
}

/// <summary>(result, a, b, then, otherwise): result = a &lt; b ? then : otherwise.</summary>
internal readonly struct Choose : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = T.IfLess(at[1], at[2], at[3], at[4]);
}

/// <summary>(result, x, factor): result = factor (max(x, 0) + offset)^exponent.</summary>
internal readonly struct Raise(float offset, float exponent) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = at[2] * Exp(Log(T.Max(0f, at[1]) + offset) * exponent);
}
