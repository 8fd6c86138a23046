using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Fourier;

/// <summary>
/// (result, source, re, im): result = keep result + source (reScale re + i imScale im), where the first two have a real and an
/// imaginary component.
/// </summary>
internal readonly struct MultiplyComplex(float reScale, float imScale, float keep) : IKernel
{
    public static bool SpansComponents => true;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        var product = new Complex<T>(at[1, 0], at[1, 1]).Times(at[2] * reScale, at[3] * imScale);
        at[0, 0] = T.MulAdd(at[0, 0], keep, product.Re);
        at[0, 1] = T.MulAdd(at[0, 1], keep, product.Im);
    }
}
