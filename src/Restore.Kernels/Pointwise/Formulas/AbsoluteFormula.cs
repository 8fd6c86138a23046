using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise.Formulas;

/// <summary>|x - d|.</summary>
internal readonly struct AbsoluteFormula : IFormula
{
    [MethodImpl(Inline)]
    public T Value<T>(T x, T d) where T : unmanaged, ILane<T> => T.Abs(x - d);

    [MethodImpl(Inline)]
    public T Slope<T>(T x, T d) where T : unmanaged, ILane<T> => T.IfLess(x, d, -1f, T.IfLess(d, x, 1f, 0f));

    [MethodImpl(Inline)]
    public T Prox<T>(T x, T d, T step) where T : unmanaged, ILane<T> => x - Clamp(x - d, -step, step);
}
