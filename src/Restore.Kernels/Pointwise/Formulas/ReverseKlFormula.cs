using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise.Formulas;

/// <summary>x ln(x / d) - x + d for d &gt; 0: the Boltzmann-Shannon distance from x to d. Its prox is a Lambert W.</summary>
internal readonly struct ReverseKlFormula : IFormula
{
    [MethodImpl(Inline)]
    public T Value<T>(T x, T d) where T : unmanaged, ILane<T> => T.Max(0f, x) * (Log(x / d) - 1f) + d;

    [MethodImpl(Inline)]
    public T Slope<T>(T x, T d) where T : unmanaged, ILane<T> => Log(x / d);

    [MethodImpl(Inline)]
    public T Prox<T>(T x, T d, T step) where T : unmanaged, ILane<T> => step * Omega(x / step + Log(d / step));
}
