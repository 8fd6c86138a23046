namespace Restore.Engine.Methods;

/// <summary>The parameters of a method that may change from one iteration to the next.</summary>
internal sealed record Pace(double Step, double Relaxation = 1)
{
    /// <summary>Those of the terms, in the method's own order.</summary>
    public double[] TermSteps { get; init; } = [];

    /// <summary>The size of the primal variables over that of the dual ones, in the method's metric.</summary>
    public double Balance { get; init; } = 1;

    /// <summary>Whether the step is a default, in Euclidean terms. A Bregman method then divides it by its entropy's mobility.</summary>
    public bool IsEuclidean { get; init; }

    public double StepFor(double mobility) => IsEuclidean ? Step / mobility : Step;
}

/// <summary>A variable of a method, and the weight of its squared norm in the metric in which the method converges.</summary>
internal readonly record struct Weighed(Tensor Variable, double Weight);

/// <summary>The primal and dual variables of a method, or of one term that has a step of its own.</summary>
internal sealed record Sides(Weighed[] Primal, Weighed[] Dual);
