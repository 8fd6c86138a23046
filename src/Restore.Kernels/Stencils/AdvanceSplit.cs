using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Stencils;

/// <summary>
/// (reflection, factor, w, weights): PPXA's update t += relaxation (D w - prox t) for a <see cref="PixelNorm"/> of D.
/// The prox only shortens each vector, so 2 prox t - t = factor t. Keeping that product, which the next
/// step needs at its neighbours, and the factor stands for both t and its prox.
/// </summary>
internal readonly struct AdvanceSplit<TStencil>(TStencil stencil, float rho, float step, float relaxation) : IKernel
    where TStencil : unmanaged, IStencil
{
    // A factor of exactly zero would lose t. This one changes the reflection by less than rounding does.
    private const float LeastFactor = 1e-8f;

    public static bool SpansComponents => true;

    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        var t = stencil.Apply<T, TSite>(at, 2);
        T factor = at[1], keep = T.MulAdd(factor, -relaxation / 2, 1 - relaxation / 2) / factor, gain = relaxation;
        t.C0 = T.MulAdd(at[0, 0], keep, t.C0 * gain);
        t.C1 = T.MulAdd(at[0, 1], keep, t.C1 * gain);
        if (stencil.Components > 2)
        {
            t.C2 = T.MulAdd(at[0, 2], keep, t.C2 * gain);
        }

        if (stencil.Components > 3)
        {
            t.C3 = T.MulAdd(at[0, 3], keep, t.C3 * gain);
            t.C4 = T.MulAdd(at[0, 4], keep, t.C4 * gain);
            t.C5 = T.MulAdd(at[0, 5], keep, t.C5 * gain);
        }

        factor = T.MulAdd(PixelNorm.Shrinkage(t.Length(), at[3] * step, rho), 2f, -1f);
        factor = T.IfLess(T.Abs(factor), LeastFactor, LeastFactor, factor);
        at[1] = factor;
        t.Store(at, stencil.Components, factor);
    }
}
