using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise.Formulas;

/// <summary>x / d - ln(x / d) - 1 for d &gt; 0: the Burg distance from x to d.</summary>
internal readonly struct BurgFormula : IFormula
{
    [MethodImpl(Inline)]
    public T Value<T>(T x, T d) where T : unmanaged, ILane<T> => x / d - 1f - Log(x / d);

    [MethodImpl(Inline)]
    public T Slope<T>(T x, T d) where T : unmanaged, ILane<T> => 1f / d - 1f / T.Max(Tiny, x);

    [MethodImpl(Inline)]
    public T Prox<T>(T x, T d, T step) where T : unmanaged, ILane<T> => PositiveRoot(x - step / d, step);
}
