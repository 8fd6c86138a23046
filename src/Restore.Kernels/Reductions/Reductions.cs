using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Reductions;

/// <summary>(x, y, p, q): the inner product of x - p and y - q.</summary>
internal readonly struct InnerProduct : IReduction
{
    [MethodImpl(Inline)]
    public T Term<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        (at[0] - at[2]) * (at[1] - at[3]);
}

/// <summary>(x): the largest value of scale x.</summary>
internal readonly struct Largest(float scale) : IReduction
{
    public static bool TakesLargest => true;

    [MethodImpl(Inline)]
    public T Term<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> => at[0] * scale;
}

/// <summary>(x, y, weights): the sum of |weights| (x - y)^2.</summary>
internal readonly struct WeightedDistance : IReduction
{
    [MethodImpl(Inline)]
    public T Term<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T difference = at[0] - at[1];
        return T.Abs(at[2]) * difference * difference;
    }
}

/// <summary>(x, weights): the sum of weights x^2 / (1 + (x / bound)^2), in which no term passes bound^2.</summary>
internal readonly struct BoundedSquare(float bound) : IReduction
{
    [MethodImpl(Inline)]
    public T Term<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T square = T.Min(Huge, at[0] * at[0]);
        return at[1] * (square / T.MulAdd(square, 1 / (bound * bound), 1f));
    }
}

/// <summary>(x): the sum of each pixel times the mean of its next neighbours along y and x.</summary>
internal readonly struct NeighbourProduct : IReduction
{
    [MethodImpl(Inline)]
    public T Term<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] * (at.Near(0, 0, 0, 1, 0) + at.Near(0, 0, 0, 0, 1)) * 0.5f;
}
