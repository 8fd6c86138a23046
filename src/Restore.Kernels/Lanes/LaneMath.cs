namespace Restore.Kernels.Lanes;

/// <summary>
/// Elementary functions over lanes. They are built from arithmetic alone, so that every device
/// gives the same values: CUDA's own float exp and log are approximate instructions.
/// </summary>
internal static class LaneMath
{
    public const int MantissaBits = 23;
    public const int ExponentBias = 127;
    public const int RootOfHalfBits = 0x3f3504f3;

    /// <summary>Stands in for zero under a division or a logarithm, well clear of the slow denormals.</summary>
    public const float Tiny = 1e-30f;

    /// <summary>Stands in for an absent bound.</summary>
    public const float Huge = 3e38f;

    // ln 2 in two parts; the first has so few bits that its product with an exponent is exact.
    private const float Ln2High = 0.693359375f;
    private const float Ln2Low = -2.12194440e-4f;
    private const float SmallestNormal = 1.17549435e-38f;

    [MethodImpl(Inline)]
    public static T Clamp<T>(T x, T lower, T upper) where T : unmanaged, ILane<T> => T.Min(upper, T.Max(lower, x));

    /// <summary>The magnitude with the sign of <paramref name="sign"/>. ILGPU's CopySign swaps its arguments on CUDA.</summary>
    [MethodImpl(Inline)]
    public static T WithSign<T>(T magnitude, T sign) where T : unmanaged, ILane<T> => T.IfLess(sign, 0f, -magnitude, magnitude);

    /// <summary>e^x, with x held between -87 and 88 so that the result is a normal number.</summary>
    [MethodImpl(Inline)]
    public static T Exp<T>(T x) where T : unmanaged, ILane<T>
    {
        x = Clamp<T>(x, -87f, 88f);
        T n = T.Floor(T.MulAdd(x, 1.44269504f, 0.5f));
        T r = T.MulAdd(n, -Ln2Low, T.MulAdd(n, -Ln2High, x));
        T series = T.MulAdd(T.MulAdd(T.MulAdd(r, 1f / 5040, 1f / 720), r, 1f / 120), r, 1f / 24);
        series = T.MulAdd(T.MulAdd(T.MulAdd(T.MulAdd(series, r, 1f / 6), r, 0.5f), r, 1f), r, 1f);
        return series * T.PowerOfTwo(n);
    }

    /// <summary>ln x, with x held at or above the smallest normal number.</summary>
    [MethodImpl(Inline)]
    public static T Log<T>(T x) where T : unmanaged, ILane<T>
    {
        T m = T.Mantissa(T.Max(SmallestNormal, x), out T exponent);
        T s = (m - 1f) / (m + 1f);
        T square = s * s;
        T series = T.MulAdd(T.MulAdd(T.MulAdd(square, 2f / 9, 2f / 7), square, 2f / 5), square, 2f / 3);
        return T.MulAdd(exponent, Ln2High, T.MulAdd(exponent, Ln2Low, T.MulAdd(series * square, s, s + s)));
    }

    /// <summary>The Wright omega function W(e^z), where W is Lambert's function: the w with w + ln w = z.</summary>
    [MethodImpl(Inline)]
    public static T Omega<T>(T z) where T : unmanaged, ILane<T>
    {
        // Two rational guesses, each within 2%: in e^z below zero and in z above.
        T above = T.Max(0f, z);
        T power = Exp(T.Min(0f, z));
        T top = T.IfLess(z, 0f, T.MulAdd(power, 4f / 3, 1f), above + 2.39f);
        T bottom = T.IfLess(z, 0f, T.MulAdd(T.MulAdd(power, 5f / 6, 7f / 3), power, 1f), above + 6.84f);
        T w = T.MulAdd(T.IfLess(z, 0f, power, above), top / bottom, T.IfLess(z, 0f, 0f, 0.567f));

        // One fourth-order step of Fritsch, Shafer and Crowley. The residual z - w - ln w is formed
        // from the ratio e^z / w, which keeps its digits where z is very negative.
        T inverse = 1f / (w + 1f);
        T newton = (above - w + Log(power / w)) * inverse;
        T common = T.MulAdd(newton, 2f / 3, 1f);
        T bend = newton * inverse;
        return T.MulAdd(w * newton, T.MulAdd(bend, -0.5f, common) / (common - bend), w);
    }

    /// <summary>The root x &gt;= 0 of x^2 - b x - c = 0, for c &gt;= 0, without cancellation.</summary>
    [MethodImpl(Inline)]
    public static T PositiveRoot<T>(T b, T c) where T : unmanaged, ILane<T>
    {
        T larger = (T.Abs(b) + T.Sqrt(T.MulAdd(b, b, c * 4f))) * 0.5f;
        return T.IfLess(b, 0f, c / T.Max(Tiny, larger), larger);
    }
}
