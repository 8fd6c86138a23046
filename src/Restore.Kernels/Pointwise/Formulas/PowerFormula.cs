using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise.Formulas;

/// <summary>
/// The convex power of t = x - d: |t|^p for p &gt; 1; on t &gt; 0, -t^p for 0 &lt; p &lt; 1 and t^p for p &lt; 0.
/// </summary>
internal readonly struct PowerFormula(float p) : IFormula
{
    private const int NewtonSteps = 10;

    [MethodImpl(Inline)]
    public T Value<T>(T x, T d) where T : unmanaged, ILane<T> => Exp(Log(Base(x - d)) * p) * (p > 0 && p < 1 ? -1f : 1f);

    [MethodImpl(Inline)]
    public T Slope<T>(T x, T d) where T : unmanaged, ILane<T> =>
        WithSign(Exp(Log(Base(x - d)) * (p - 1)) * MathF.Abs(p), T.IfLess(1f, p, x - d, -1f));

    [MethodImpl(Inline)]
    public T Prox<T>(T x, T d, T step) where T : unmanaged, ILane<T>
    {
        // The condition t + step phi'(t) = a is written as left = right with positive terms only.
        // In s = ln t, ln(left / right) is monotone and nearly linear, so Newton needs few steps.
        T a = T.IfLess(1f, p, T.Abs(x - d), x - d);
        T s = Log(T.Abs(a) + Tiny);
        for (int i = 0; i < NewtonSteps; i++)
        {
            T t = Exp(s);
            T pull = T.Min(1e30f, step * MathF.Abs(p) * Exp(s * (p - 1)));
            T inward = T.IfLess(1f, p, pull, 0f), outward = pull - inward;
            T left = t + T.Max(0f, -a) + inward, right = T.Max(Tiny, a) + outward;
            s -= (Log(left) - Log(right)) / (T.MulAdd(inward, p - 1, t) / left + outward * (1 - p) / right);
            s = Clamp<T>(s, -69f, 69f);
        }

        return d + WithSign(Exp(s), T.IfLess(1f, p, x - d, 1f));
    }

    [MethodImpl(Inline)]
    private T Base<T>(T t) where T : unmanaged, ILane<T> => T.IfLess(1f, p, T.Abs(t), t);
}
