using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise.Formulas;

namespace Restore.Kernels.Pointwise;

/// <summary>A Legendre function theta of one variable, which defines a Bregman distance.</summary>
internal interface IEntropyFormula
{
    T Slope<T>(T x) where T : unmanaged, ILane<T>;

    /// <summary>The x whose slope is p, kept strictly inside the domain.</summary>
    T InverseSlope<T>(T p) where T : unmanaged, ILane<T>;

    /// <summary>1 / theta''(x): how fast x follows its slope.</summary>
    T Mobility<T>(T x) where T : unmanaged, ILane<T>;

    /// <summary>theta(x) - theta(y) - (x - y) theta'(y).</summary>
    T Distance<T>(T x, T y) where T : unmanaged, ILane<T>;
}

/// <summary>x^2 / 2.</summary>
internal readonly struct EuclideanEntropy : IEntropyFormula
{
    [MethodImpl(Inline)]
    public T Slope<T>(T x) where T : unmanaged, ILane<T> => x;

    [MethodImpl(Inline)]
    public T InverseSlope<T>(T p) where T : unmanaged, ILane<T> => p;

    [MethodImpl(Inline)]
    public T Mobility<T>(T x) where T : unmanaged, ILane<T> => 1f;

    [MethodImpl(Inline)]
    public T Distance<T>(T x, T y) where T : unmanaged, ILane<T> => (x - y) * (x - y) * 0.5f;
}

/// <summary>x ln x - x, on x &gt; 0.</summary>
internal readonly struct ShannonEntropy : IEntropyFormula
{
    [MethodImpl(Inline)]
    public T Slope<T>(T x) where T : unmanaged, ILane<T> => Log(x);

    [MethodImpl(Inline)]
    public T InverseSlope<T>(T p) where T : unmanaged, ILane<T> => T.Max(Tiny, Exp(p));

    [MethodImpl(Inline)]
    public T Mobility<T>(T x) where T : unmanaged, ILane<T> => x;

    [MethodImpl(Inline)]
    public T Distance<T>(T x, T y) where T : unmanaged, ILane<T>
    {
        // Near y the closed form cancels, and plots of convergence need those digits.
        y = T.Max(Tiny, y);
        T e = (x - y) / y;
        T series = y * e * e * T.MulAdd(T.MulAdd(T.MulAdd(e, -1f / 20, 1f / 12), e, -1f / 6), e, 0.5f);
        return T.IfLess(T.Abs(e), 0.05f, series, default(ReverseKlFormula).Value(x, y));
    }
}

/// <summary>-ln x, on x &gt; 0.</summary>
internal readonly struct BurgEntropy : IEntropyFormula
{
    [MethodImpl(Inline)]
    public T Slope<T>(T x) where T : unmanaged, ILane<T> => -1f / T.Max(Tiny, x);

    [MethodImpl(Inline)]
    public T InverseSlope<T>(T p) where T : unmanaged, ILane<T> => 1f / T.Max(Tiny, -p);

    [MethodImpl(Inline)]
    public T Mobility<T>(T x) where T : unmanaged, ILane<T> => x * x;

    [MethodImpl(Inline)]
    public T Distance<T>(T x, T y) where T : unmanaged, ILane<T>
    {
        y = T.Max(Tiny, y);
        T e = (x - y) / y;
        T series = e * e * T.MulAdd(T.MulAdd(T.MulAdd(e, -0.2f, 0.25f), e, -1f / 3), e, 0.5f);
        return T.IfLess(T.Abs(e), 0.05f, series, default(BurgFormula).Value(x, y));
    }
}

/// <summary>x ln x + (1 - x) ln(1 - x), on 0 &lt; x &lt; 1.</summary>
internal readonly struct FermiDiracEntropy : IEntropyFormula
{
    [MethodImpl(Inline)]
    public T Slope<T>(T x) where T : unmanaged, ILane<T> => Log(x / T.Max(Tiny, 1f - x));

    [MethodImpl(Inline)]
    public T InverseSlope<T>(T p) where T : unmanaged, ILane<T> => Clamp<T>(1f / (Exp(-p) + 1f), Tiny, 0.99999994f);

    [MethodImpl(Inline)]
    public T Mobility<T>(T x) where T : unmanaged, ILane<T> => x * (1f - x);

    [MethodImpl(Inline)]
    public T Distance<T>(T x, T y) where T : unmanaged, ILane<T> =>
        default(ShannonEntropy).Distance(x, y) + default(ShannonEntropy).Distance(1f - x, 1f - y);
}

/// <summary>-sqrt(1 - x^2), on -1 &lt; x &lt; 1.</summary>
internal readonly struct HellingerEntropy : IEntropyFormula
{
    [MethodImpl(Inline)]
    public T Slope<T>(T x) where T : unmanaged, ILane<T> => x / Height(x);

    [MethodImpl(Inline)]
    public T InverseSlope<T>(T p) where T : unmanaged, ILane<T>
    {
        p = Clamp<T>(p, -2000f, 2000f);
        return p / T.Sqrt(T.MulAdd(p, p, 1f));
    }

    [MethodImpl(Inline)]
    public T Mobility<T>(T x) where T : unmanaged, ILane<T> => (1f - x * x) * Height(x);

    [MethodImpl(Inline)]
    public T Distance<T>(T x, T y) where T : unmanaged, ILane<T>
    {
        T rise = Height(x) - Height(y);
        return T.MulAdd(rise, rise, (x - y) * (x - y)) * 0.5f / Height(y);
    }

    [MethodImpl(Inline)]
    private static T Height<T>(T x) where T : unmanaged, ILane<T> => T.Sqrt(T.Max(1e-12f, (1f - x) * (x + 1f)));
}
