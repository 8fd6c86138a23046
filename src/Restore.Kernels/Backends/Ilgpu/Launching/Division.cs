using System.Numerics;
using ILGPU.Algorithms;

namespace Restore.Kernels.Backends.Ilgpu.Launching;

/// <summary>
/// Division by a multiplication and a shift, after Granlund and Montgomery, "Division by invariant integers using
/// multiplication". A GPU has no instruction to divide integers. It is exact below <see cref="Limit"/>, which bounds the divisor too.
/// </summary>
internal readonly record struct Division(int Divisor, int Factor, int Shift)
{
    public const int Limit = 1 << LimitBits;
    private const int LimitBits = 15;

    public static Division By(int divisor)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(divisor, Limit);
        int shift = LimitBits + BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)divisor));
        return new(divisor, XMath.DivRoundUp(1 << shift, divisor), shift);
    }

    public int Quotient(int dividend) => (dividend * Factor) >> Shift;

    public int Remainder(int dividend) => dividend - Quotient(dividend) * Divisor;
}
