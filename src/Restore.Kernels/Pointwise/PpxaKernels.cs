using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise.Formulas;

namespace Restore.Kernels.Pointwise;

/// <summary>(result, sum, t, lower, upper): result = sum + share (2 p - t), where p is the projection of t onto a box.</summary>
internal readonly struct ReflectInBox(float share) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T t = at[2];
        at[0] = T.MulAdd(T.MulAdd(Clamp(t, at[3], at[4]), 2f, -t), share, at[1]);
    }
}

/// <summary>(t, w, lower, upper): t += relaxation (w - p), for the same p.</summary>
internal readonly struct AdvanceInBox(float relaxation) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T t = at[0];
        at[0] = T.MulAdd(at[1] - Clamp(t, at[2], at[3]), relaxation, t);
    }
}

/// <summary>(w, v, solution): w = solution, and v += share (w - v).</summary>
internal readonly struct KeepAndApproach(float share) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T solution = at[2], v = at[1];
        at[0] = solution;
        at[1] = T.MulAdd(solution - v, share, v);
    }
}

/// <summary>
/// (image, t, data, weights, shift): for a Poisson fit with the operands of a <see cref="SeparableOperands">separable</see> function,
/// t += relaxation (image - prox t), and then image = share (2 prox t - t).
/// </summary>
internal readonly struct AdvancePoissonSplit(float step, float relaxation, float share) : IKernel
{
    [MethodImpl(Inline)]
    public void Apply<T, TSite>(TSite at) where T : unmanaged, ILane<T> where TSite : struct, ISite<T>
    {
        T t = at[1];
        t = T.MulAdd(at[0] - SeparableOperands.Prox<T, TSite, PoissonFormula>(at, default, t, step), relaxation, t);
        at[1] = t;
        at[0] = T.MulAdd(SeparableOperands.Prox<T, TSite, PoissonFormula>(at, default, t, step), 2f, -t) * share;
    }
}
