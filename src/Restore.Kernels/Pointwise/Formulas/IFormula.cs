using Restore.Kernels.Lanes;

namespace Restore.Kernels.Pointwise.Formulas;

/// <summary>
/// A convex function phi(x; d) of one variable, where d is a datum: the centre of a penalty, or the
/// observation of a divergence. Outside its domain, a formula is evaluated at the nearest point inside.
/// </summary>
internal interface IFormula
{
    T Value<T>(T x, T d) where T : unmanaged, ILane<T>;

    /// <summary>The derivative, or a subgradient where there is none.</summary>
    T Slope<T>(T x, T d) where T : unmanaged, ILane<T>;

    /// <summary>The p that minimises step phi(p; d) + (p - x)^2 / 2, for a positive step.</summary>
    T Prox<T>(T x, T d, T step) where T : unmanaged, ILane<T>;
}
