using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise.Formulas;

/// <summary>With t = |x - d|: t^2 / 2 up to rho, and rho t - rho^2 / 2 beyond. Glaudin (5.34).</summary>
internal readonly struct HuberFormula(float rho) : IFormula
{
    [MethodImpl(Inline)]
    public T Value<T>(T x, T d) where T : unmanaged, ILane<T>
    {
        T inner = T.Min(rho, T.Abs(x - d));
        return inner * T.MulAdd(inner, -0.5f, T.Abs(x - d));
    }

    [MethodImpl(Inline)]
    public T Slope<T>(T x, T d) where T : unmanaged, ILane<T> => Clamp<T>(x - d, -rho, rho);

    [MethodImpl(Inline)]
    public T Prox<T>(T x, T d, T step) where T : unmanaged, ILane<T> => x - step * Clamp<T>((x - d) / (step + 1f), -rho, rho);
}
