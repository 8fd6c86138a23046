using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Stencils;

/// <summary>
/// The smooth prior, on u = 2 sqrt(photons), whose noise is 1 at every brightness. A pixel's roughness is
/// t = |gradient of u|^2 + (Laplacian of u)^2 / 2, and its penalty ((1 + 4 t)^(5/8) - 1) / 5: quadratic where
/// u changes by less than half its noise, and close to total variation beyond.
/// </summary>
internal static class Roughness
{
    /// <summary>The weight of the squared Laplacian.</summary>
    public const float SecondOrder = 0.5f;

    /// <summary>Twice the derivative of the penalty by t, (1 + 4 t)^(-3/8).</summary>
    [MethodImpl(Inline)]
    public static T Stiffness<T>(T roughness) where T : unmanaged, ILane<T>
    {
        T fourthRoot = T.Sqrt(T.Sqrt(T.MulAdd(roughness, 4f, 1f)));
        return 1f / (fourthRoot * T.Sqrt(fourthRoot));
    }

    /// <summary>The roughness of the u in operand 0, with its Laplacian.</summary>
    [MethodImpl(Inline)]
    public static T At<T, TSite>(TSite at, FrameLinks links, out T laplacian) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        laplacian = 0f;
        T root = at[0], squares = 0f;
        T z = at.Position(0), y = at.Position(1), x = at.Position(2);
        Add(links.Back(0, z), at.Near(0, 0, -1, 0, 0) - root, ref laplacian, ref squares);
        Add(links.Forth(0, z), at.Near(0, 0, 1, 0, 0) - root, ref laplacian, ref squares);
        Add(links.Back(1, y), at.Near(0, 0, 0, -1, 0) - root, ref laplacian, ref squares);
        Add(links.Forth(1, y), at.Near(0, 0, 0, 1, 0) - root, ref laplacian, ref squares);
        Add(links.Back(2, x), at.Near(0, 0, 0, 0, -1) - root, ref laplacian, ref squares);
        Add(links.Forth(2, x), at.Near(0, 0, 0, 0, 1) - root, ref laplacian, ref squares);

        // Each axis has two links, and the gradient takes their mean.
        return T.MulAdd(laplacian * laplacian, SecondOrder, squares * 0.5f);
    }

    [MethodImpl(Inline)]
    private static void Add<T>(T link, T rise, ref T laplacian, ref T squares) where T : unmanaged, ILane<T>
    {
        T weighted = link * rise;
        laplacian += weighted;
        squares = T.MulAdd(weighted, rise, squares);
    }
}

/// <summary>(root, x): root = 2 sqrt(photons (x + pedestal)), for the photons in one unit of x.</summary>
internal readonly struct PhotonRoot(float photons, float pedestal) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = T.Sqrt(T.Max(0f, (at[1] + pedestal) * (4 * photons)));
}

/// <summary>(root): the sum of the penalty over the frame.</summary>
internal readonly struct RoughnessPenalty(FrameLinks links) : IReduction
{
    [MethodImpl(Inline)]
    public T Term<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T roughness = Roughness.At<T, TSite>(at, links, out _);
        T penalty = T.MulAdd(T.MulAdd(roughness, 4f, 1f), Roughness.Stiffness(roughness), -1f) * 0.2f;
        return T.IfLess(0f, links.Beyond(at.Position(0), at.Position(1), at.Position(2)), 0f, penalty);
    }
}

/// <summary>(root, stiffness, bend): writes what <see cref="RoughnessStep"/> needs to know of a pixel's neighbours.</summary>
internal readonly struct MeasureRoughness(FrameLinks links) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T stiffness = Roughness.Stiffness(Roughness.At<T, TSite>(at, links, out T laplacian));
        at[1] = stiffness;
        at[2] = stiffness * laplacian * Roughness.SecondOrder;
    }
}
