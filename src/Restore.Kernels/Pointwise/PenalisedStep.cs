using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise;

/// <summary>
/// (correction, z, gain, slope): Richardson-Lucy's step on z with a penalty of this slope, in its metric z / H* 1
/// shortened by the penalty's curvature. It leaves a correction that changes nothing, so that the same
/// <see cref="InertialMultiplicativeUpdate"/> can follow on pixels with and without a penalty.
/// </summary>
internal readonly struct PenalisedStep(float weight, float curvature) : IKernel
{
    // A pixel that reached zero could never return.
    private const float LeastFactor = 0.1f;

    // Where no datum sees a pixel the penalty alone moves it, held back only by this much coverage.
    private const float UnseenCoverage = 1e-4f;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        at[1] = From(at[0], at[1], at[2], at[3] * weight, curvature, out T noCorrection);
        at[0] = noCorrection;
    }

    [MethodImpl(Inline)]
    public static T From<T>(T correction, T z, T gain, T slope, T curvature, out T noCorrection) where T : unmanaged, ILane<T>
    {
        T coverage = T.IfLess(0f, gain, 1f / gain, UnseenCoverage);
        correction = T.IfLess(0f, gain, correction, coverage);
        T damping = z * curvature;
        noCorrection = coverage;
        return z * T.Max(LeastFactor, (correction - slope + damping) / (coverage + damping));
    }
}
