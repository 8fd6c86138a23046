using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise;

/// <summary>
/// (blurred, unused, data, weights, shift): replaces the blurred estimate m by weights data / (m + shift).
/// The operands are those of a <see cref="SeparableOperands">separable</see> function.
/// </summary>
internal readonly struct CountRatio(float floor) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        // A saturated pixel that the estimate already exceeds agrees with it: its ratio is 1.
        T mean = T.Max(floor, at[0] + at[SeparableOperands.Shift]), weight = at[SeparableOperands.Weights], data = at[SeparableOperands.Data];
        at[0] = T.Abs(weight) * T.IfLess(weight, 0f, T.Max(mean, data), data) / mean;
    }
}

/// <summary>
/// (correction, x, gain): x *= correction gain, and correction = x, ready for the next blur.
/// Pixels whose gain is zero are seen by no datum and stay as they are.
/// </summary>
internal readonly struct MultiplicativeUpdate(float floor) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T next = Corrected<T, TSite>(at, floor);
        at[1] = next;
        at[0] = next;
    }

    [MethodImpl(Inline)]
    public static T Corrected<T, TSite>(TSite at, float floor) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        T.Max(floor, at[1] * T.IfLess(0f, at[2], at[0] * at[2], 1f));
}

/// <summary>
/// (correction, z, gain, x): a <see cref="MultiplicativeUpdate"/> of the extrapolated point z into x,
/// then the next extrapolation, which may at most halve a pixel: one that reached zero could never return.
/// </summary>
internal readonly struct InertialMultiplicativeUpdate(float floor, float inertia) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T next = MultiplicativeUpdate.Corrected<T, TSite>(at, floor);
        T ahead = T.Max(next * 0.5f, T.MulAdd(next - at[3], inertia, next));
        at[3] = next;
        at[1] = ahead;
        at[0] = ahead;
    }
}
