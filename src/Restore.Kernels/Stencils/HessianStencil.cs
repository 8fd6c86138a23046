using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Stencils;

/// <summary>
/// Second differences in the order yy, xx, yx, then zz, zy, zx where <paramref name="zScale"/> is not 0.
/// Mixed ones carry sqrt 2, so that the length of the vector is the Frobenius norm of the Hessian.
/// </summary>
internal readonly struct HessianStencil(float zScale) : IStencil
{
    private const float Root2 = 1.41421356f;

    public int Components => zScale > 0 ? 6 : 3;

    [MethodImpl(Inline)]
    public Differences<T> Apply<T, TSite>(TSite at, int array) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T here = at[array], below = at.Near(array, 0, 0, 1, 0), right = at.Near(array, 0, 0, 0, 1);
        T alongY = below - here, alongX = right - here;
        var result = new Differences<T>
        {
            C0 = at.Near(array, 0, 0, -1, 0) - here + alongY,
            C1 = at.Near(array, 0, 0, 0, -1) - here + alongX,
            C2 = (at.Near(array, 0, 0, 1, 1) - below - alongX) * Root2,
        };
        if (zScale > 0)
        {
            T behind = at.Near(array, 0, 1, 0, 0);
            result.C3 = (at.Near(array, 0, -1, 0, 0) - here + (behind - here)) * (zScale * zScale);
            result.C4 = (at.Near(array, 0, 1, 1, 0) - behind - alongY) * (Root2 * zScale);
            result.C5 = (at.Near(array, 0, 1, 0, 1) - behind - alongX) * (Root2 * zScale);
        }

        return result;
    }

    [MethodImpl(Inline)]
    public T Adjoint<T, TSite>(TSite at, int array) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T sum = T.MulAdd(at.Near(array, 0, 0, 0, 0) + at.Near(array, 1, 0, 0, 0), -2f, at.Near(array, 0, 0, -1, 0) + at.Near(array, 0, 0, 1, 0));
        sum += at.Near(array, 1, 0, 0, -1) + at.Near(array, 1, 0, 0, 1);
        sum = T.MulAdd(at.Near(array, 2, 0, 0, 0) - at.Near(array, 2, 0, -1, 0) - at.Near(array, 2, 0, 0, -1) + at.Near(array, 2, 0, -1, -1), Root2, sum);
        if (zScale > 0)
        {
            sum = T.MulAdd(T.MulAdd(at.Near(array, 3, 0, 0, 0), -2f, at.Near(array, 3, -1, 0, 0) + at.Near(array, 3, 1, 0, 0)), zScale * zScale, sum);
            T mixed = at.Near(array, 4, 0, 0, 0) - at.Near(array, 4, -1, 0, 0) - at.Near(array, 4, 0, -1, 0) + at.Near(array, 4, -1, -1, 0);
            mixed += at.Near(array, 5, 0, 0, 0) - at.Near(array, 5, -1, 0, 0) - at.Near(array, 5, 0, 0, -1) + at.Near(array, 5, -1, 0, -1);
            sum = T.MulAdd(mixed, Root2 * zScale, sum);
        }

        return sum;
    }
}
