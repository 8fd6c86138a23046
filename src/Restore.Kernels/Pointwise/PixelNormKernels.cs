using Restore.Kernels.Lanes;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Pointwise;

/// <summary>
/// The function sum_i weight_i h(|v_i|) of the length of each pixel's vector of components, where
/// h(t) is t^2 / (2 rho) up to rho and t - rho / 2 beyond. With rho = 0 it is the l21 norm.
/// </summary>
internal static class PixelNorm
{
    [MethodImpl(Inline)]
    public static T Length<T, TSite>(TSite at, int array, int components) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T sum = 0f;
        for (int c = 0; c < components; c++)
        {
            T part = at[array, c];
            sum = T.MulAdd(part, part, sum);
        }

        return T.Sqrt(sum);
    }

    /// <summary>The factor by which the prox shortens a vector.</summary>
    [MethodImpl(Inline)]
    public static T Shrinkage<T>(T length, T step, float rho) where T : unmanaged, ILane<T> => 1f - step / T.Max(step + (rho + Tiny), length);

    [MethodImpl(Inline)]
    public static void Scale<T, TSite>(TSite at, int components, T factor) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        for (int c = 0; c < components; c++)
        {
            at[0, c] = at[1, c] * factor;
        }
    }
}

/// <summary>(v, weights): the value of a <see cref="PixelNorm"/>.</summary>
internal readonly struct PixelNormValue(int components, float rho) : IReduction
{
    public static bool SpansComponents => true;

    [MethodImpl(Inline)]
    public T Term<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T length = PixelNorm.Length<T, TSite>(at, 0, components);
        return at[1] * T.IfLess(length, rho, length * length / (2 * rho + Tiny), length - rho / 2);
    }
}

/// <summary>(result, v, weights): the gradient of a <see cref="PixelNorm"/>, or a subgradient.</summary>
internal readonly struct PixelNormSlope(int components, float rho, float scale) : IKernel
{
    public static bool SpansComponents => true;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        PixelNorm.Scale(at, components, at[2] * scale / T.Max(rho + 1e-18f, PixelNorm.Length<T, TSite>(at, 1, components)));
}

/// <summary>(result, v, weights): the prox of a <see cref="PixelNorm"/>.</summary>
internal readonly struct PixelNormProx(int components, float rho, float step) : IKernel
{
    public static bool SpansComponents => true;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        PixelNorm.Scale(at, components, PixelNorm.Shrinkage(PixelNorm.Length<T, TSite>(at, 1, components), at[2] * step, rho));
}
