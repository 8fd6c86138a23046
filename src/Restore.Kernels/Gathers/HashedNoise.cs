namespace Restore.Kernels.Gathers;

/// <summary>
/// Made-up values from 0 to 1 that depend only on the place, so that a device can make its own and any part can be made again.
/// Now and then one is exactly 0, a half or 1, or tiny, since those break formulas. The source is not read.
/// </summary>
/// <param name="seed">Picks one of many images.</param>
/// <param name="firstSlice">The slice of the image at which the target begins.</param>
/// <param name="depth">The slices of the image, after which it repeats.</param>
internal readonly struct HashedNoise(int seed, int firstSlice, int depth) : IGather
{
    // Halves of 15 bits times factors of 16 never overflow, which OpenCL leaves undefined.
    private const int HalfBits = 15, HalfMask = (1 << HalfBits) - 1, LowFactor = 40_503, HighFactor = 59_393, Fold = 11;
    private const int ValueBits = 20, KindMask = 127, ExactKinds = 3;
    private const float Minute = 1e-18f;

    [MethodImpl(Inline)]
    public float At<TSource>(TSource source, int z, int y, int x) where TSource : struct, ISource
    {
        int ofSlice = Mixed(((seed + 1) << HalfBits) + (firstSlice + z) % depth);
        int hash = Mixed(Mixed(Mixed(ofSlice ^ y) ^ x));
        float value = (hash & ((1 << ValueBits) - 1)) * (1f / (1 << ValueBits));
        int kind = (hash >> ValueBits) & KindMask;
        value = kind == ExactKinds ? value * Minute : value;
        return kind < ExactKinds ? kind * 0.5f : value;
    }

    [MethodImpl(Inline)]
    private static int Mixed(int bits)
    {
        int product = ((bits & HalfMask) * LowFactor) ^ (((bits >> HalfBits) & HalfMask) * HighFactor);
        return product ^ (product >> Fold);
    }
}
