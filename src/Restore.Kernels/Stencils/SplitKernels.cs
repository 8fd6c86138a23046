namespace Restore.Kernels;

/// <summary>
/// (t, share, w, weights): PPXA's update t += relaxation (D w - prox t) for a <see cref="PixelNorm"/> of D.
/// The prox only shortens each vector, so one number a pixel, share, stands for it: prox t = share t.
/// </summary>
internal readonly struct AdvanceSplit<TStencil>(TStencil stencil, float rho, float step, float relaxation) : IKernel
    where TStencil : unmanaged, IStencil
{
    public static bool SpansComponents => true;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        var d = stencil.Apply<T, TSite>(at, 2);
        T keep = T.MulAdd(at[1], -relaxation, 1f);
        T squares = Advance(at, 0, keep, d.C0) + Advance(at, 1, keep, d.C1);
        if (stencil.Components > 2)
        {
            squares += Advance(at, 2, keep, d.C2);
        }

        if (stencil.Components > 3)
        {
            squares += Advance(at, 3, keep, d.C3) + Advance(at, 4, keep, d.C4) + Advance(at, 5, keep, d.C5);
        }

        at[1] = PixelNorm.Shrinkage(T.Sqrt(squares), at[3] * step, rho);
    }

    [MethodImpl(Inline)]
    private T Advance<T, TSite>(TSite at, int component, T keep, T difference) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T t = T.MulAdd(at[0, component], keep, difference * relaxation);
        at[0, component] = t;
        return t * t;
    }
}

/// <summary>(result, t, share, sum): result = sum + scale D* (2 prox t - t), with share from <see cref="AdvanceSplit{TStencil}"/>.</summary>
internal readonly struct ReflectSplit<TStencil>(TStencil stencil, float scale) : IKernel where TStencil : unmanaged, IStencil
{
    public static bool SpansComponents => true;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = T.MulAdd(stencil.Adjoint<T, Field<T, TSite>>(new(at)), 2 * scale, at[3]);

    [method: MethodImpl(Inline)]
    private readonly struct Field<T, TSite>(TSite at) : IField<T> where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        [MethodImpl(Inline)]
        public T At(int component, int dz, int dy, int dx) => at.Near(1, component, dz, dy, dx) * (at.Near(2, 0, dz, dy, dx) - 0.5f);
    }
}
