using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise;

/// <summary>
/// A formula that a backend applies at every pixel. Its arrays are numbered in the order in which
/// they are passed to <see cref="Launch.Run"/>; each kernel's summary lists them.
/// </summary>
internal interface IKernel
{
    /// <summary>Whether one call handles all the components of a pixel. Otherwise there is a call for each.</summary>
    static virtual bool SpansComponents => false;

    void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>;
}
