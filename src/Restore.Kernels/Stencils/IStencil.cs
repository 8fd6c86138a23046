using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Stencils;

/// <summary>Finite differences on a periodic grid, with up to six components at each pixel.</summary>
internal interface IStencil
{
    int Components { get; }

    Differences<T> Apply<T, TSite>(TSite at, int array) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>;

    T Adjoint<T, TSite>(TSite at, int array) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>;
}

/// <summary>The components of a stencil at one pixel, held in registers. Those past the stencil's count are zero.</summary>
internal struct Differences<T> where T : unmanaged, ILane<T>
{
    public T C0, C1, C2, C3, C4, C5;

    /// <summary>Writes the first <paramref name="count"/> components, times a factor, to array 0.</summary>
    [MethodImpl(Inline)]
    public readonly void Store<TSite>(TSite at, int count, T factor) where TSite : struct, ISite<T>
    {
        at[0, 0] = C0 * factor;
        at[0, 1] = C1 * factor;
        if (count > 2)
        {
            at[0, 2] = C2 * factor;
        }

        if (count > 3)
        {
            at[0, 3] = C3 * factor;
            at[0, 4] = C4 * factor;
            at[0, 5] = C5 * factor;
        }
    }

    [MethodImpl(Inline)]
    public readonly T Length()
    {
        T sum = T.MulAdd(C0, C0, T.MulAdd(C1, C1, C2 * C2));
        return T.Sqrt(T.MulAdd(C3, C3, T.MulAdd(C4, C4, T.MulAdd(C5, C5, sum))));
    }
}
