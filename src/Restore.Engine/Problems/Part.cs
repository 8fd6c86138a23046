using Restore.Engine.Functions;

namespace Restore.Engine.Problems;

/// <summary>A term as the methods see it: Weight F(L x) on a periodic grid, with the data inside F.</summary>
internal sealed record Part(int Index, double Weight, Function F, LinearOperator L, Shape Grid)
{
    /// <summary>The term as one function of x.</summary>
    public Function Whole => new Composed(Weight, F, L, Grid);

    public double Norm => L.NormBound(Grid);

    public bool IsSmooth => F.Lipschitz is not null;

    public bool HasConstant => F.Lipschitz < double.PositiveInfinity;

    public bool IsLeastSquares => F is Separable { IsLeastSquares: true } && L.IsCirculant;

    public bool IsConstraint => IsIndicator(F);

    public override string ToString() => $"term {Index + 1} ({F.Name})";

    private static bool IsIndicator(Function f) => f switch
    {
        Indicator => true,
        Translated moved => IsIndicator(moved.Inner),
        Composed framed => IsIndicator(framed.Inner),
        _ => false,
    };
}
