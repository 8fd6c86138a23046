namespace Restore.Kernels.Gathers;

/// <summary>
/// One level of Daubechies' orthonormal four-tap wavelet along one axis, periodic. The level works
/// on the pixels whose coordinates are all multiples of 2^level and leaves its means on the even ones.
/// An odd sample at the end is passed through, which keeps the transform orthonormal for any size.
/// </summary>
/// <param name="axis">0 for z, 1 for y, 2 for x.</param>
/// <param name="level">0 for the finest.</param>
/// <param name="direction">1 to analyse, -1 to synthesise.</param>
internal readonly struct WaveletStep(int axis, int level, int direction) : IGather
{
    private const float H0 = 0.48296291f, H1 = 0.83651630f, H2 = 0.22414387f, H3 = -0.12940952f;

    [MethodImpl(Inline)]
    public float At<TSource>(TSource source, int z, int y, int x) where TSource : struct, ISource
    {
        int index = (axis == 0 ? z : axis == 1 ? y : x) >> level;
        int count = (((source.Shape[axis] - 1) >> level) + 1) & ~1;
        if ((((z | y | x) & ((1 << level) - 1)) != 0) | (index >= count))
        {
            return source[z, y, x];
        }

        int pair = index & ~1, other = (pair + count + 2 * direction) % count;
        float a = Sample(source, z, y, x, pair), b = Sample(source, z, y, x, pair + 1);
        float c = Sample(source, z, y, x, other), d = Sample(source, z, y, x, other + 1);
        float even = direction > 0 ? H0 * a + H1 * b + H2 * c + H3 * d : H0 * a + H3 * b + H2 * c + H1 * d;
        float odd = direction > 0 ? H3 * a - H2 * b + H1 * c - H0 * d : H1 * a - H2 * b + H3 * c - H0 * d;
        return index == pair ? even : odd;
    }

    [MethodImpl(Inline)]
    private float Sample<TSource>(TSource source, int z, int y, int x, int index) where TSource : struct, ISource =>
        source[axis == 0 ? index << level : z, axis == 1 ? index << level : y, axis == 2 ? index << level : x];
}
