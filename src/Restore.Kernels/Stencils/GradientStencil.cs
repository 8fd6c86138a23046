using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Stencils;

/// <summary>
/// Forward differences, slowest axis first. Those along z are multiplied by <paramref name="zScale"/>,
/// which is 0 for a 2-D image: it has no such component.
/// </summary>
internal readonly struct GradientStencil(float zScale) : IStencil
{
    public int Components => zScale > 0 ? 3 : 2;

    [MethodImpl(Inline)]
    public Differences<T> Apply<T, TSite>(TSite at, int array) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T here = at[array];
        T alongY = at.Near(array, 0, 0, 1, 0) - here, alongX = at.Near(array, 0, 0, 0, 1) - here;
        var result = new Differences<T> { C0 = alongY, C1 = alongX };
        if (zScale > 0)
        {
            result.C0 = (at.Near(array, 0, 1, 0, 0) - here) * zScale;
            result.C1 = alongY;
            result.C2 = alongX;
        }

        return result;
    }

    [MethodImpl(Inline)]
    public T Adjoint<T, TSite>(TSite at, int array) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        int y = Components - 2, x = y + 1;
        T sum = at.Near(array, y, 0, -1, 0) - at.Near(array, y, 0, 0, 0) + (at.Near(array, x, 0, 0, -1) - at.Near(array, x, 0, 0, 0));
        return zScale > 0 ? T.MulAdd(at.Near(array, 0, -1, 0, 0) - at.Near(array, 0, 0, 0, 0), zScale, sum) : sum;
    }
}
