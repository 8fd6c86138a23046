using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Stencils;

/// <summary>(result, x): result = D x.</summary>
internal readonly struct Differentiate<TStencil>(TStencil stencil) : IKernel where TStencil : unmanaged, IStencil
{
    public static bool SpansComponents => true;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        stencil.Apply<T, TSite>(at, 1).Store(at, stencil.Components, 1f);
}

/// <summary>(result, x): the length of D x at each pixel.</summary>
internal readonly struct DifferenceLength<TStencil>(TStencil stencil) : IKernel where TStencil : unmanaged, IStencil
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = stencil.Apply<T, TSite>(at, 1).Length();
}

/// <summary>(result, v, sum): result = sum + scale D* v.</summary>
internal readonly struct DifferentiateAdjoint<TStencil>(TStencil stencil, float scale) : IKernel where TStencil : unmanaged, IStencil
{
    public static bool SpansComponents => true;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = T.MulAdd(stencil.Adjoint<T, TSite>(at, 1), scale, at[2]);
}

/// <summary>(result, x): the 1-2-1 mean along y and x, and along z with the weight <paramref name="zShare"/> for each neighbour.</summary>
internal readonly struct Smooth(float zShare) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T plane = (Row<T, TSite>(at, -1) + Row<T, TSite>(at, 0) * 2f + Row<T, TSite>(at, 1)) * (1f / 16);
        at[0] = T.MulAdd(at.Near(1, 0, -1, 0, 0) + at.Near(1, 0, 1, 0, 0), zShare, plane * (1 - 2 * zShare));
    }

    [MethodImpl(Inline)]
    private static T Row<T, TSite>(TSite at, int dy) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        T.MulAdd(at.Near(1, 0, 0, dy, 0), 2f, at.Near(1, 0, 0, dy, -1) + at.Near(1, 0, 0, dy, 1));
}
