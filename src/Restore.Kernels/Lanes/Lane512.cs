using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Restore.Kernels.Lanes;

/// <summary>16 floats in one AVX-512 register.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lane512(Vector512<float> value) : IVectorLane<Lane512>
{
    private readonly Vector512<float> v = value;

    public static int Width => 16;

    public static Lane512 Indices { [MethodImpl(Inline)] get => new(Vector512<float>.Indices); }

    [MethodImpl(Inline)] public static implicit operator Lane512(float value) => new(Vector512.Create(value));
    [MethodImpl(Inline)] public static Lane512 operator +(Lane512 a, Lane512 b) => new(a.v + b.v);
    [MethodImpl(Inline)] public static Lane512 operator -(Lane512 a, Lane512 b) => new(a.v - b.v);
    [MethodImpl(Inline)] public static Lane512 operator *(Lane512 a, Lane512 b) => new(a.v * b.v);
    [MethodImpl(Inline)] public static Lane512 operator /(Lane512 a, Lane512 b) => new(a.v / b.v);
    [MethodImpl(Inline)] public static Lane512 operator -(Lane512 a) => new(-a.v);
    [MethodImpl(Inline)] public static Lane512 MulAdd(Lane512 a, Lane512 b, Lane512 c) => new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));
    [MethodImpl(Inline)] public static Lane512 Sqrt(Lane512 a) => new(Vector512.Sqrt(a.v));
    [MethodImpl(Inline)] public static Lane512 Abs(Lane512 a) => new(Vector512.Abs(a.v));
    [MethodImpl(Inline)] public static Lane512 Floor(Lane512 a) => new(Vector512.Floor(a.v));
    [MethodImpl(Inline)] public static Lane512 Min(Lane512 bound, Lane512 value) => new(Vector512.MinNative(bound.v, value.v));
    [MethodImpl(Inline)] public static Lane512 Max(Lane512 bound, Lane512 value) => new(Vector512.MaxNative(bound.v, value.v));
    [MethodImpl(Inline)] public static Lane512 Load(float* source) => new(Vector512.Load(source));
    [MethodImpl(Inline)] public static void Store(float* target, Lane512 value) => value.v.Store(target);

    [MethodImpl(Inline)]
    public static Lane512 IfLess(Lane512 a, Lane512 b, Lane512 then, Lane512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.v, b.v), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static Lane512 PowerOfTwo(Lane512 n) =>
        new(((Vector512.ConvertToInt32Native(n.v) + Vector512.Create(ExponentBias)) << MantissaBits).AsSingle());

    [MethodImpl(Inline)]
    public static Lane512 Mantissa(Lane512 a, out Lane512 exponent)
    {
        var whole = (a.v.AsInt32() - Vector512.Create(RootOfHalfBits)) >> MantissaBits;
        exponent = new(Vector512.ConvertToSingle(whole));
        return new((a.v.AsInt32() - (whole << MantissaBits)).AsSingle());
    }

    [MethodImpl(Inline)]
    public static Lane512 LoadQuads(float* source, nint stride) => new(Avx512F.InsertVector128(Avx512F.InsertVector128(Avx512F.InsertVector128(
        Vector128.Load(source).ToVector256Unsafe().ToVector512Unsafe(),
        Vector128.Load(source + stride), 1), Vector128.Load(source + 2 * stride), 2), Vector128.Load(source + 3 * stride), 3));

    [MethodImpl(Inline)]
    public static Lane512 ZipLow(Lane512 a, Lane512 b) => new(Avx512F.UnpackLow(a.v, b.v));

    [MethodImpl(Inline)]
    public static Lane512 ZipHigh(Lane512 a, Lane512 b) => new(Avx512F.UnpackHigh(a.v, b.v));
}
