using Restore.Kernels.Lanes;

namespace Restore.Kernels.Fourier;

/// <summary>One complex number from each of several lines, which are transformed side by side.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Complex<T>(T re, T im) where T : unmanaged, ILane<T>
{
    public readonly T Re = re, Im = im;

    [MethodImpl(Inline)]
    public static Complex<T> operator +(Complex<T> a, Complex<T> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Inline)]
    public static Complex<T> operator -(Complex<T> a, Complex<T> b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Inline)]
    public static Complex<T> operator *(Complex<T> a, T b) => new(a.Re * b, a.Im * b);

    [MethodImpl(Inline)]
    public Complex<T> Times(T re, T im) => new(T.MulAdd(Re, re, Im * -im), T.MulAdd(Re, im, Im * re));

    /// <summary>this + scale other.</summary>
    [MethodImpl(Inline)]
    public Complex<T> Plus(T scale, Complex<T> other) => new(T.MulAdd(other.Re, scale, Re), T.MulAdd(other.Im, scale, Im));

    /// <summary>this + i other.</summary>
    [MethodImpl(Inline)]
    public Complex<T> PlusI(Complex<T> other) => new(Re - other.Im, Im + other.Re);

    /// <summary>this - i other.</summary>
    [MethodImpl(Inline)]
    public Complex<T> MinusI(Complex<T> other) => new(Re + other.Im, Im - other.Re);
}
