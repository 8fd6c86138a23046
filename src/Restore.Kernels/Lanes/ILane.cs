namespace Restore.Kernels.Lanes;

/// <summary>
/// Floats that are computed together: a SIMD vector on the CPU, one float in a GPU thread.
/// Every formula is written once against this interface, with selects in place of branches.
/// </summary>
/// <remarks>
/// ILGPU regroups (x + a) + b into x + (a + b) where a and b are constants, which drops a small b.
/// Guard a value with a select or a bound, never by adding to it. A test traces every kernel for such sums.
/// </remarks>
internal interface ILane<T> where T : unmanaged, ILane<T>
{
    static abstract implicit operator T(float value);
    static abstract T operator +(T a, T b);
    static abstract T operator -(T a, T b);
    static abstract T operator *(T a, T b);
    static abstract T operator /(T a, T b);
    static abstract T operator -(T a);

    /// <summary>a * b + c, fused where the hardware can.</summary>
    static abstract T MulAdd(T a, T b, T c);

    static abstract T Sqrt(T a);
    static abstract T Abs(T a);
    static abstract T Floor(T a);

    /// <summary>Give the bound first: a NaN in <paramref name="value"/> then passes through.</summary>
    static abstract T Min(T bound, T value);

    /// <inheritdoc cref="Min"/>
    static abstract T Max(T bound, T value);

    /// <summary>a &lt; b ? then : otherwise.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    /// <summary>2^n, for whole n from -126 to 127.</summary>
    static abstract T PowerOfTwo(T n);

    /// <summary>Splits a positive normal number into m * 2^exponent, with m between sqrt(1/2) and sqrt(2).</summary>
    static abstract T Mantissa(T a, out T exponent);
}
