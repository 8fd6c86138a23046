using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Patches;

/// <summary>(result, sum, weight, otherwise): result = sum / weight where there is any weight.</summary>
internal readonly struct WeightedMean : IKernel
{
    private const float LeastWeight = 1e-37f;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = T.IfLess(at[2], LeastWeight, at[3], at[1] / at[2]);
}
