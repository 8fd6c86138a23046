using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Reductions;

/// <summary>A term for each pixel, which a backend sums in float64 in a fixed order.</summary>
internal interface IReduction
{
    /// <inheritdoc cref="IKernel.SpansComponents"/>
    static virtual bool SpansComponents => false;

    /// <summary>Whether the result is the largest term, not the sum.</summary>
    static virtual bool TakesLargest => false;

    T Term<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>;
}
