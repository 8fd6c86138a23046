namespace Restore.Kernels.Lanes;

/// <summary>One float: the lane of a GPU thread, and of formulas that the host evaluates on a number.</summary>
internal readonly struct Lane1(float value) : ILane<Lane1>
{
    public readonly float Value = value;

    public static implicit operator Lane1(float value) => new(value);
    public static Lane1 operator +(Lane1 a, Lane1 b) => a.Value + b.Value;
    public static Lane1 operator -(Lane1 a, Lane1 b) => a.Value - b.Value;
    public static Lane1 operator *(Lane1 a, Lane1 b) => a.Value * b.Value;
    public static Lane1 operator /(Lane1 a, Lane1 b) => a.Value / b.Value;
    public static Lane1 operator -(Lane1 a) => -a.Value;
    public static Lane1 MulAdd(Lane1 a, Lane1 b, Lane1 c) => a.Value * b.Value + c.Value;
    public static Lane1 Sqrt(Lane1 a) => MathF.Sqrt(a.Value);
    public static Lane1 Abs(Lane1 a) => MathF.Abs(a.Value);
    public static Lane1 Floor(Lane1 a) => MathF.Floor(a.Value);
    public static Lane1 Min(Lane1 bound, Lane1 value) => IfLess(bound, value, bound, value);
    public static Lane1 Max(Lane1 bound, Lane1 value) => IfLess(value, bound, bound, value);

    public static Lane1 IfLess(Lane1 a, Lane1 b, Lane1 then, Lane1 otherwise) =>
        ILGPU.Util.Utilities.Select(a.Value < b.Value, then.Value, otherwise.Value);

    public static Lane1 PowerOfTwo(Lane1 n) => ILGPU.Interop.IntAsFloat((uint)(((int)n.Value + ExponentBias) << MantissaBits));

    public static Lane1 Mantissa(Lane1 a, out Lane1 exponent)
    {
        int bits = (int)ILGPU.Interop.FloatAsInt(a.Value);
        int whole = (bits - RootOfHalfBits) >> MantissaBits;
        exponent = whole;
        return ILGPU.Interop.IntAsFloat((uint)(bits - (whole << MantissaBits)));
    }
}
