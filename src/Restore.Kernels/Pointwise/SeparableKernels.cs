using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise.Formulas;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Pointwise;

/// <summary>
/// The operands of a separable function sum_i weight_i phi(x_i + shift_i; data_i), after the first two.
/// A weight of zero leaves a pixel out. A negative weight marks a saturated pixel: its datum is only
/// a lower bound, so the term vanishes above it.
/// </summary>
internal static class SeparableOperands
{
    public const int Data = 2, Weights = 3, Shift = 4, Extra = 5;

    [MethodImpl(Inline)]
    public static T Weight<T, TSite>(TSite at, T x) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T weight = at[Weights];
        return T.IfLess(at[Data], x, T.Max(0f, weight), T.Abs(weight));
    }

    [MethodImpl(Inline)]
    public static T Prox<T, TSite, TFormula>(TSite at, TFormula formula, T x, T step)
        where T : unmanaged, ILane<T> where TSite : struct, ISite<T> where TFormula : unmanaged, IFormula
    {
        T shift = at[Shift];
        T local = Weight(at, x + shift) * step;
        return T.IfLess(0f, local, formula.Prox(x + shift, at[Data], local) - shift, x);
    }
}

/// <summary>(x, unused, data, weights, shift): the value of a <see cref="SeparableOperands">separable</see> function.</summary>
internal readonly struct SeparableValue<TFormula>(TFormula formula) : IReduction where TFormula : unmanaged, IFormula
{
    [MethodImpl(Inline)]
    public T Term<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T x = at[0] + at[SeparableOperands.Shift];
        T weight = SeparableOperands.Weight(at, x);
        return T.IfLess(0f, weight, weight * formula.Value(x, at[SeparableOperands.Data]), 0f);
    }
}

/// <summary>(result, x, data, weights, shift): the gradient of a <see cref="SeparableOperands">separable</see> function.</summary>
internal readonly struct SeparableSlope<TFormula>(TFormula formula) : IKernel where TFormula : unmanaged, IFormula
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T x = at[1] + at[SeparableOperands.Shift];
        T weight = SeparableOperands.Weight(at, x);
        at[0] = T.IfLess(0f, weight, weight * formula.Slope(x, at[SeparableOperands.Data]), 0f);
    }
}

/// <summary>
/// (result, x, data, weights, shift, metric): the prox of a <see cref="SeparableOperands">separable</see> function, with the
/// step step * metric.
/// </summary>
internal readonly struct SeparableProx<TFormula>(TFormula formula, float step) : IKernel where TFormula : unmanaged, IFormula
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T> =>
        at[0] = SeparableOperands.Prox<T, TSite, TFormula>(at, formula, at[1], at[SeparableOperands.Extra] * step);
}
