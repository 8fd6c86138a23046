using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise.Formulas;

/// <summary>x - d + d ln(d / x): the Poisson likelihood of the count d for the mean x, less its minimum.</summary>
internal readonly struct PoissonFormula : IFormula
{
    [MethodImpl(Inline)]
    public T Value<T>(T x, T d) where T : unmanaged, ILane<T>
    {
        x = T.Max(Tiny, x);
        return x - d + d * Log(d / x);
    }

    [MethodImpl(Inline)]
    public T Slope<T>(T x, T d) where T : unmanaged, ILane<T> => 1f - d / T.Max(Tiny, x);

    [MethodImpl(Inline)]
    public T Prox<T>(T x, T d, T step) where T : unmanaged, ILane<T> => PositiveRoot(x - step, step * d);
}
