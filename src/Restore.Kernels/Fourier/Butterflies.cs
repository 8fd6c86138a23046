using Restore.Kernels.Lanes;

namespace Restore.Kernels.Fourier;

/// <summary>The few points that one butterfly reads and then overwrites. Twiddle factors are applied in passing.</summary>
internal interface IPoints<T> where T : unmanaged, ILane<T>
{
    Complex<T> this[int index] { get; set; }
}

/// <summary>A forward discrete Fourier transform of a few points. Swapping real and imaginary parts makes it the inverse.</summary>
internal interface IButterfly
{
    static abstract int Radix { get; }

    static abstract void Apply<T, TPoints>(TPoints p) where T : unmanaged, ILane<T> where TPoints : struct, IPoints<T>;
}

internal readonly struct Radix2 : IButterfly
{
    public static int Radix => 2;

    [MethodImpl(Inline)]
    public static void Apply<T, TPoints>(TPoints p) where T : unmanaged, ILane<T> where TPoints : struct, IPoints<T>
    {
        Complex<T> a = p[0], b = p[1];
        p[0] = a + b;
        p[1] = a - b;
    }
}

internal readonly struct Radix3 : IButterfly
{
    public static int Radix => 3;

    [MethodImpl(Inline)]
    public static void Apply<T, TPoints>(TPoints p) where T : unmanaged, ILane<T> where TPoints : struct, IPoints<T>
    {
        Complex<T> a = p[0], b = p[1], c = p[2];
        Complex<T> sum = b + c, even = a.Plus(-0.5f, sum), odd = (b - c) * 0.866025404f;
        p[0] = a + sum;
        p[1] = even.MinusI(odd);
        p[2] = even.PlusI(odd);
    }
}

internal readonly struct Radix4 : IButterfly
{
    public static int Radix => 4;

    [MethodImpl(Inline)]
    public static void Apply<T, TPoints>(TPoints p) where T : unmanaged, ILane<T> where TPoints : struct, IPoints<T>
    {
        Complex<T> a = p[0], b = p[1], c = p[2], d = p[3];
        Complex<T> s0 = a + c, d0 = a - c, s1 = b + d, d1 = b - d;
        p[0] = s0 + s1;
        p[1] = d0.MinusI(d1);
        p[2] = s0 - s1;
        p[3] = d0.PlusI(d1);
    }
}

internal readonly struct Radix5 : IButterfly
{
    // Ck and Sk are the cosine and sine of 2 pi k / 5.
    private const float C1 = 0.309016994f, C2 = -0.809016994f, S1 = 0.951056516f, S2 = 0.587785252f;

    public static int Radix => 5;

    [MethodImpl(Inline)]
    public static void Apply<T, TPoints>(TPoints p) where T : unmanaged, ILane<T> where TPoints : struct, IPoints<T>
    {
        Complex<T> a = p[0], x1 = p[1], x4 = p[4], x2 = p[2], x3 = p[3];
        Complex<T> s1 = x1 + x4, d1 = x1 - x4, s2 = x2 + x3, d2 = x2 - x3;
        p[0] = a + s1 + s2;
        Complex<T> even = a.Plus(C1, s1).Plus(C2, s2), odd = (d1 * S1).Plus(S2, d2);
        p[1] = even.MinusI(odd);
        p[4] = even.PlusI(odd);
        even = a.Plus(C2, s1).Plus(C1, s2);
        odd = (d1 * S2).Plus(-S1, d2);
        p[2] = even.MinusI(odd);
        p[3] = even.PlusI(odd);
    }
}

internal readonly struct Radix7 : IButterfly
{
    // Ck and Sk are the cosine and sine of 2 pi k / 7.
    private const float C1 = 0.623489802f, C2 = -0.222520934f, C3 = -0.900968868f;
    private const float S1 = 0.781831482f, S2 = 0.974927912f, S3 = 0.433883739f;

    public static int Radix => 7;

    [MethodImpl(Inline)]
    public static void Apply<T, TPoints>(TPoints p) where T : unmanaged, ILane<T> where TPoints : struct, IPoints<T>
    {
        Complex<T> a = p[0], x1 = p[1], x6 = p[6], x2 = p[2], x5 = p[5], x3 = p[3], x4 = p[4];
        Complex<T> s1 = x1 + x6, d1 = x1 - x6, s2 = x2 + x5, d2 = x2 - x5, s3 = x3 + x4, d3 = x3 - x4;
        p[0] = a + s1 + s2 + s3;
        Complex<T> even = a.Plus(C1, s1).Plus(C2, s2).Plus(C3, s3), odd = (d1 * S1).Plus(S2, d2).Plus(S3, d3);
        p[1] = even.MinusI(odd);
        p[6] = even.PlusI(odd);
        even = a.Plus(C2, s1).Plus(C3, s2).Plus(C1, s3);
        odd = (d1 * S2).Plus(-S3, d2).Plus(-S1, d3);
        p[2] = even.MinusI(odd);
        p[5] = even.PlusI(odd);
        even = a.Plus(C3, s1).Plus(C1, s2).Plus(C2, s3);
        odd = (d1 * S3).Plus(-S1, d2).Plus(S2, d3);
        p[3] = even.MinusI(odd);
        p[4] = even.PlusI(odd);
    }
}

internal readonly struct Radix8 : IButterfly
{
    private const float RootOfHalf = 0.707106781f;

    public static int Radix => 8;

    [MethodImpl(Inline)]
    public static void Apply<T, TPoints>(TPoints p) where T : unmanaged, ILane<T> where TPoints : struct, IPoints<T>
    {
        Complex<T> x0 = p[0], x4 = p[4], s0 = x0 + x4, d0 = x0 - x4;
        Complex<T> x2 = p[2], x6 = p[6], s2 = x2 + x6, d2 = x2 - x6;
        Complex<T> x1 = p[1], x5 = p[5], s1 = x1 + x5, d1 = x1 - x5;
        Complex<T> x3 = p[3], x7 = p[7], s3 = x3 + x7, d3 = x3 - x7;
        Complex<T> even = s0 + s2, odd = s1 + s3;
        p[0] = even + odd;
        p[4] = even - odd;
        even = s0 - s2;
        odd = s1 - s3;
        p[2] = even.MinusI(odd);
        p[6] = even.PlusI(odd);
        even = d0.MinusI(d2);
        odd = d1.MinusI(d3);
        odd = odd.MinusI(odd);
        p[1] = even.Plus(RootOfHalf, odd);
        p[5] = even.Plus(-RootOfHalf, odd);
        even = d0.PlusI(d2);
        odd = d1.PlusI(d3);
        odd = odd.PlusI(odd);
        p[3] = even.Plus(-RootOfHalf, odd);
        p[7] = even.Plus(RootOfHalf, odd);
    }
}
