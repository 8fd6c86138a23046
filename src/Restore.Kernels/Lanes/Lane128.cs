using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Restore.Kernels.Lanes;

/// <summary>4 floats in one SSE or Arm NEON register.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lane128(Vector128<float> value) : IVectorLane<Lane128>
{
    private readonly Vector128<float> v = value;

    public static int Width => 4;

    public static Lane128 Indices { [MethodImpl(Inline)] get => new(Vector128<float>.Indices); }

    [MethodImpl(Inline)] public static implicit operator Lane128(float value) => new(Vector128.Create(value));
    [MethodImpl(Inline)] public static Lane128 operator +(Lane128 a, Lane128 b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static Lane128 operator -(Lane128 a, Lane128 b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static Lane128 operator *(Lane128 a, Lane128 b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static Lane128 operator /(Lane128 a, Lane128 b) => new(a.v / b.v);
    [MethodImpl(Inline)] public static Lane128 operator -(Lane128 a) => new(-a.v);
    [MethodImpl(Inline)] public static Lane128 MulAdd(Lane128 a, Lane128 b, Lane128 c) => new(Vector128.MultiplyAddEstimate(a.v, b.v, c.v));
    [MethodImpl(Inline)] public static Lane128 Sqrt(Lane128 a) => new(Vector128.Sqrt(a.v));
    [MethodImpl(Inline)] public static Lane128 Abs(Lane128 a) => new(Vector128.Abs(a.v));
    [MethodImpl(Inline)] public static Lane128 Floor(Lane128 a) => new(Vector128.Floor(a.v));
    [MethodImpl(Inline)] public static Lane128 Min(Lane128 bound, Lane128 value) => new(Vector128.MinNative(bound.v, value.v));
    [MethodImpl(Inline)] public static Lane128 Max(Lane128 bound, Lane128 value) => new(Vector128.MaxNative(bound.v, value.v));
    [MethodImpl(Inline)] public static Lane128 Load(float* source) => new(Vector128.Load(source));
    [MethodImpl(Inline)] public static void Store(float* target, Lane128 value) => value.v.Store(target);

    [MethodImpl(Inline)]
    public static Lane128 IfLess(Lane128 a, Lane128 b, Lane128 then, Lane128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Lane128 PowerOfTwo(Lane128 n) =>
        new(((Vector128.ConvertToInt32Native(n.v) + Vector128.Create(ExponentBias)) << MantissaBits).AsSingle());

    [MethodImpl(Inline)]
    public static Lane128 Mantissa(Lane128 a, out Lane128 exponent)
    {
        var whole = (a.v.AsInt32() - Vector128.Create(RootOfHalfBits)) >> MantissaBits;
        exponent = new(Vector128.ConvertToSingle(whole));
        return new((a.v.AsInt32() - (whole << MantissaBits)).AsSingle());
    }

    [MethodImpl(Inline)]
    public static Lane128 LoadQuads(float* source, nint stride) => Load(source);

    [MethodImpl(Inline)]
    public static Lane128 ZipLow(Lane128 a, Lane128 b) => new(
        Sse.IsSupported ? Sse.UnpackLow(a.v, b.v)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a.v, b.v)
        : Vector128.Create(a.v[0], b.v[0], a.v[1], b.v[1]));

    [MethodImpl(Inline)]
    public static Lane128 ZipHigh(Lane128 a, Lane128 b) => new(
        Sse.IsSupported ? Sse.UnpackHigh(a.v, b.v)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a.v, b.v)
        : Vector128.Create(a.v[2], b.v[2], a.v[3], b.v[3]));
}
