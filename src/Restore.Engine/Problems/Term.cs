namespace Restore.Engine;

/// <summary>One summand of a problem: weight * function(operator x - data). A divergence takes the data as its observation instead.</summary>
/// <param name="Function">The convex function.</param>
/// <param name="Weight">A positive factor.</param>
/// <param name="Operator">The identity if null.</param>
/// <param name="Data">An image of the problem's shape, or null for none.</param>
public sealed record Term(Function Function, double Weight = 1, LinearOperator? Operator = null, Volume? Data = null);
