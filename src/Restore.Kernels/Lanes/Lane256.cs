using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Restore.Kernels.Lanes;

/// <summary>8 floats in one AVX2 register.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lane256(Vector256<float> value) : IVectorLane<Lane256>
{
    private readonly Vector256<float> v = value;

    public static int Width => 8;

    public static Lane256 Indices { [MethodImpl(Inline)] get => new(Vector256<float>.Indices); }

    [MethodImpl(Inline)] public static implicit operator Lane256(float value) => new(Vector256.Create(value));
    [MethodImpl(Inline)] public static Lane256 operator +(Lane256 a, Lane256 b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static Lane256 operator -(Lane256 a, Lane256 b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static Lane256 operator *(Lane256 a, Lane256 b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static Lane256 operator /(Lane256 a, Lane256 b) => new(a.v / b.v);
    [MethodImpl(Inline)] public static Lane256 operator -(Lane256 a) => new(-a.v);
    [MethodImpl(Inline)] public static Lane256 MulAdd(Lane256 a, Lane256 b, Lane256 c) => new(Vector256.MultiplyAddEstimate(a.v, b.v, c.v));
    [MethodImpl(Inline)] public static Lane256 Sqrt(Lane256 a) => new(Vector256.Sqrt(a.v));
    [MethodImpl(Inline)] public static Lane256 Abs(Lane256 a) => new(Vector256.Abs(a.v));
    [MethodImpl(Inline)] public static Lane256 Floor(Lane256 a) => new(Vector256.Floor(a.v));
    [MethodImpl(Inline)] public static Lane256 Min(Lane256 bound, Lane256 value) => new(Vector256.MinNative(bound.v, value.v));
    [MethodImpl(Inline)] public static Lane256 Max(Lane256 bound, Lane256 value) => new(Vector256.MaxNative(bound.v, value.v));
    [MethodImpl(Inline)] public static Lane256 Load(float* source) => new(Vector256.Load(source));
    [MethodImpl(Inline)] public static void Store(float* target, Lane256 value) => value.v.Store(target);

    [MethodImpl(Inline)]
    public static Lane256 IfLess(Lane256 a, Lane256 b, Lane256 then, Lane256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Lane256 PowerOfTwo(Lane256 n) =>
        new(((Vector256.ConvertToInt32Native(n.v) + Vector256.Create(ExponentBias)) << MantissaBits).AsSingle());

    [MethodImpl(Inline)]
    public static Lane256 Mantissa(Lane256 a, out Lane256 exponent)
    {
        var whole = (a.v.AsInt32() - Vector256.Create(RootOfHalfBits)) >> MantissaBits;
        exponent = new(Vector256.ConvertToSingle(whole));
        return new((a.v.AsInt32() - (whole << MantissaBits)).AsSingle());
    }

    [MethodImpl(Inline)]
    public static Lane256 LoadQuads(float* source, nint stride) => new(Avx.InsertVector128(Vector128.Load(source).ToVector256Unsafe(), Vector128.Load(source + stride), 1));

    [MethodImpl(Inline)]
    public static Lane256 ZipLow(Lane256 a, Lane256 b) => new(Avx.UnpackLow(a.v, b.v));

    [MethodImpl(Inline)]
    public static Lane256 ZipHigh(Lane256 a, Lane256 b) => new(Avx.UnpackHigh(a.v, b.v));
}
