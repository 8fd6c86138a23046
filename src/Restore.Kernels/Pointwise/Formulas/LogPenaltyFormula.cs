using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise.Formulas;

/// <summary>With t = omega |x - d|: t - ln(1 + t). Glaudin, example 5.15.</summary>
internal readonly struct LogPenaltyFormula(float omega) : IFormula
{
    [MethodImpl(Inline)]
    public T Value<T>(T x, T d) where T : unmanaged, ILane<T>
    {
        T t = T.Abs(x - d) * omega;
        return t - Log(t + 1f);
    }

    [MethodImpl(Inline)]
    public T Slope<T>(T x, T d) where T : unmanaged, ILane<T> => (x - d) * (omega * omega) / T.MulAdd(T.Abs(x - d), omega, 1f);

    [MethodImpl(Inline)]
    public T Prox<T>(T x, T d, T step) where T : unmanaged, ILane<T>
    {
        T t = T.Abs(x - d) * omega;
        return d + WithSign(PositiveRoot(t - T.MulAdd(step, omega * omega, 1f), t) / omega, x - d);
    }
}
