using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise.Formulas;

/// <summary>x + d e^-x - ln d - 1: the Gamma likelihood of d &gt; 0 for the mean e^x, less its minimum. Its prox is a Lambert W.</summary>
internal readonly struct LogGammaFormula : IFormula
{
    [MethodImpl(Inline)]
    public T Value<T>(T x, T d) where T : unmanaged, ILane<T> => x - Log(d) + d * Exp(-x) - 1f;

    [MethodImpl(Inline)]
    public T Slope<T>(T x, T d) where T : unmanaged, ILane<T> => 1f - d * Exp(-x);

    [MethodImpl(Inline)]
    public T Prox<T>(T x, T d, T step) where T : unmanaged, ILane<T>
    {
        T scale = Log(step * d);
        T omega = Omega(scale + step - x);

        // The two forms are equal; each loses digits where the other does not.
        return T.IfLess(omega, 1f, x - step + omega, scale - Log(omega));
    }
}
