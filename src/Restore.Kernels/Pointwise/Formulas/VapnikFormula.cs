using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise.Formulas;

/// <summary>max(|x - d| - epsilon, 0)^2. Glaudin, example 5.12.</summary>
internal readonly struct VapnikFormula(float epsilon) : IFormula
{
    [MethodImpl(Inline)]
    public T Value<T>(T x, T d) where T : unmanaged, ILane<T>
    {
        T excess = T.Max(0f, T.Abs(x - d) - epsilon);
        return excess * excess;
    }

    [MethodImpl(Inline)]
    public T Slope<T>(T x, T d) where T : unmanaged, ILane<T> => (x - d - Clamp<T>(x - d, -epsilon, epsilon)) * 2f;

    [MethodImpl(Inline)]
    public T Prox<T>(T x, T d, T step) where T : unmanaged, ILane<T> => x - step * Slope(x, d) / T.MulAdd(step, 2f, 1f);
}
