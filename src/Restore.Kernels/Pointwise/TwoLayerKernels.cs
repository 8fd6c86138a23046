using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise;

/// <summary>
/// (blurred, data, weights, shift): replaces the blurred estimate m by weights (data - m) / m. It is <see cref="CountRatio"/>
/// less the weights, which keeps the digits of a faint star on a bright sky.
/// </summary>
internal readonly struct RelativeMisfit(float floor) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T mean = T.Max(floor, at[0] + at[3]), weight = at[2];
        T misfit = at[1] - mean;
        at[0] = T.Abs(weight) * T.IfLess(weight, 0f, T.Max(0f, misfit), misfit) / mean;
    }
}

/// <summary>
/// (descent, z, points, curvature, price, gain): a multiplicative step from the points' extrapolation z, and the next extrapolation.
/// A pixel that is no point stays zero. The descent becomes the correction that a <see cref="PenalisedStep"/> of the smooth layer takes.
/// </summary>
internal readonly struct PointStep(float floor, float inertia) : IKernel
{
    private const float LeastFactor = 0.1f;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T descent = at[0], ahead = at[1], price = at[4];
        T factor = T.Max(LeastFactor, (descent - price) / (at[3] + price) + 1f);
        T next = T.IfLess(0f, ahead, T.Max(floor, ahead * factor), 0f);
        at[1] = T.Max(next * 0.5f, T.MulAdd(next - at[2], inertia, next));
        at[2] = next;
        T coverage = 1f / at[5];
        at[0] = T.Max(coverage * LeastFactor, coverage + descent);
    }
}

/// <summary>
/// (correction, z, gain, smooth, pointsAhead, points, total): an <see cref="InertialMultiplicativeUpdate"/> of the smooth layer.
/// It leaves the sum of both extrapolations for the next blur, and that of both layers as the estimate.
/// </summary>
internal readonly struct JoinLayers(float floor, float inertia) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        new InertialMultiplicativeUpdate(floor, inertia).Apply<T, TSite>(at);
        at[0] = at[1] + at[4];
        at[6] = at[3] + at[5];
    }
}

/// <summary>
/// (trusted, price, starlight, mean, weights): the weights of a fit whose variance has grown by the square of the PSF's error times
/// the starlight, and a price of <paramref name="fee"/> deviations of the descent. One unit is so many <paramref name="photons"/>.
/// </summary>
internal readonly struct AllowForPsf(float photons, float psfError, float fee) : IKernel
{
    // A lower weight would be lost in the transforms' rounding.
    private const float LeastTrust = 1e-5f;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T mean = at[3], error = at[2] * psfError;
        T trusted = at[4] * T.Max(LeastTrust, mean / T.MulAdd(error * photons, error, mean));
        at[0] = trusted;

        // A saturated pixel adds no noise.
        at[1] = T.Sqrt(T.Max(0f, trusted) / (mean * photons)) * fee;
    }
}

/// <summary>
/// (density, stride, starlight, mean, data, trusted, smooth): writes the smooth layer's stride, and what H* turns into the curvature.
/// Richardson-Lucy's stride is the layer itself, which on a bright sky would leave the points nearly no share of the step.
/// </summary>
internal readonly struct ShareStep(float photons) : IKernel
{
    private const float StrideInDeviations = 4;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T starlight = T.Max(0f, at[2]), mean = at[3];
        T ground = T.Max(1 / photons, mean - starlight);
        T stride = T.Min(at[6], T.Sqrt(ground / photons) * StrideInDeviations);

        // Light that is still missing may be there before the next renewal.
        T moving = stride + starlight + T.Max(0f, at[4] - mean);

        // A saturated pixel that the estimate is well above holds nothing back.
        T weight = T.IfLess(at[5], 0f, T.IfLess(at[4] * 1.5f, mean, 0f, -at[5]), at[5]);
        at[0] = weight * moving / mean;
        at[1] = stride;
    }
}

/// <summary>(curvature, gain, mean, smooth): bounds the curvature where no datum sees a pixel, and turns the stride in the gain into the gain.</summary>
internal readonly struct LayerMetric : IKernel
{
    private const float UnseenShare = 1e-3f;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T stride = at[1];
        T curvature = T.Max(at[0], stride * UnseenShare / at[2]);
        at[0] = curvature;
        at[1] = stride / at[3] / curvature;
    }
}

/// <summary>(weights, image, sky, shift): weights that fall steeply where the image stands above the sky by more than its noise.</summary>
internal readonly struct WeighAsSky(float photons) : IKernel
{
    private const float ToleranceSquared = 2.25f, LeastWeight = 1e-5f;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T excess = T.Max(0f, at[1] - at[2]) * photons;
        T variance = T.Max(1f, (at[2] + at[3]) * photons) * ToleranceSquared;
        T share = variance / T.MulAdd(excess, excess, variance);
        at[0] = T.Max(LeastWeight, share * share);
    }
}
