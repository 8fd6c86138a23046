using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise.Formulas;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Pointwise;

/// <summary>(result, x, direction, metric): result = theta'(x) - step metric direction.</summary>
internal readonly struct ToDual<TEntropy>(float step) : IKernel where TEntropy : unmanaged, IEntropyFormula
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = T.MulAdd(at[2] * at[3], -step, default(TEntropy).Slope(at[1]));
}

/// <summary>(result, p, direction): the result whose slope is p - step direction.</summary>
internal readonly struct FromDual<TEntropy>(float step) : IKernel where TEntropy : unmanaged, IEntropyFormula
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = default(TEntropy).InverseSlope(T.MulAdd(at[2], -step, at[1]));
}

/// <summary>(x, p, q): the inner product of p and q in the metric 1 / theta''(x).</summary>
internal readonly struct DualProduct<TEntropy> : IReduction where TEntropy : unmanaged, IEntropyFormula
{
    [MethodImpl(Inline)]
    public T Term<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        default(TEntropy).Mobility(at[0]) * at[1] * at[2];
}

/// <summary>(x, y, weights): the Bregman distance from x to y.</summary>
internal readonly struct BregmanDistance<TEntropy> : IReduction where TEntropy : unmanaged, IEntropyFormula
{
    [MethodImpl(Inline)]
    public T Term<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[2] * default(TEntropy).Distance(at[0], at[1]);
}

/// <summary>(result, u, step): solves ln x + 2 step x = u, the Lambert-W prox of x^2. Nguyen (6.61).</summary>
internal readonly struct ShannonProxOfSquare : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T c = T.Max(1e-18f, at[2] * 2f);
        at[0] = T.Max(Tiny, Omega(at[1] + Log(c)) / c);
    }
}

/// <summary>(result, u, step): solves ln x + step phi'(x) = u for a <see cref="PowerFormula"/>. Nguyen (6.61), (6.63), (6.65).</summary>
internal readonly struct ShannonProxOfPower(float p) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        float q = p - 1;
        T u = at[1], logScale = Log(at[2] * MathF.Abs(p * q));
        T omega = Omega(T.MulAdd(u, q, logScale));
        at[0] = T.Max(Tiny, Exp(T.IfLess(omega, 1f, u - omega / q, (Log(omega) - logScale) / q)));
    }
}

/// <summary>(result, u, step): solves -1 / x + 2 step x = u, the prox of x^2 for Burg's entropy.</summary>
internal readonly struct BurgProxOfSquare : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = 1f / T.Max(Tiny, PositiveRoot(-at[1], at[2] * 2f));
}
