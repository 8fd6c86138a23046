namespace Restore.Kernels;

/// <summary>(result, x): result = D x.</summary>
internal readonly struct Differentiate<TStencil>(TStencil stencil) : IKernel where TStencil : unmanaged, IStencil
{
    public static bool SpansComponents => true;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        var d = stencil.Apply<T, TSite>(at, 1);
        at[0, 0] = d.C0;
        at[0, 1] = d.C1;
        if (stencil.Components > 2)
        {
            at[0, 2] = d.C2;
        }

        if (stencil.Components > 3)
        {
            at[0, 3] = d.C3;
            at[0, 4] = d.C4;
            at[0, 5] = d.C5;
        }
    }
}

/// <summary>(result, x): the length of D x at each pixel.</summary>
internal readonly struct DifferenceLength<TStencil>(TStencil stencil) : IKernel where TStencil : unmanaged, IStencil
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = stencil.Apply<T, TSite>(at, 1).Length();
}

/// <summary>(result, v): result = D* v.</summary>
internal readonly struct DifferentiateAdjoint<TStencil>(TStencil stencil) : IKernel where TStencil : unmanaged, IStencil
{
    public static bool SpansComponents => true;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = stencil.Adjoint<T, Field<T, TSite>>(new(at));

    [method: MethodImpl(Inline)]
    private readonly struct Field<T, TSite>(TSite at) : IField<T> where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        [MethodImpl(Inline)]
        public T At(int component, int dz, int dy, int dx) => at.Near(1, component, dz, dy, dx);
    }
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
