namespace Restore.Kernels;

/// <summary>Finite differences on a periodic grid, with up to six components at each pixel.</summary>
internal interface IStencil
{
    int Components { get; }

    Differences<T> Apply<T, TSite>(TSite at, int array) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>;

    T Adjoint<T, TField>(TField field) where T : unmanaged, ILane<T> where TField : struct, IField<T>;
}

/// <summary>The vectors that the adjoint of a stencil reads round a pixel.</summary>
internal interface IField<T> where T : unmanaged, ILane<T>
{
    T At(int component, int dz, int dy, int dx);
}

/// <summary>The components of a stencil at one pixel, held in registers. Those past the stencil's count are zero.</summary>
internal struct Differences<T> where T : unmanaged, ILane<T>
{
    public T C0, C1, C2, C3, C4, C5;

    [MethodImpl(Inline)]
    public readonly T Length()
    {
        T sum = T.MulAdd(C0, C0, T.MulAdd(C1, C1, C2 * C2));
        return T.Sqrt(T.MulAdd(C3, C3, T.MulAdd(C4, C4, T.MulAdd(C5, C5, sum))));
    }
}
