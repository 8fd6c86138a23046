using Restore.Engine.Methods;
using Restore.Engine.Problems;

namespace Restore.Engine;

/// <summary>How smooth terms are used by a method that can take them either way.</summary>
public enum Activation
{
    /// <summary>Through their proximity operators.</summary>
    Proximal,

    /// <summary>Through their gradients.</summary>
    Explicit,
}

/// <summary>A method and its parameters. Null leaves a choice to the method; a value outside its theorem is refused.</summary>
public sealed record SolverOptions
{
    /// <summary>One of <see cref="Solver.Methods"/>.</summary>
    public string? Method { get; init; }

    /// <summary>The most iterations.</summary>
    public int? Iterations { get; init; }

    /// <summary>The relative change per iteration at which to stop; 0 for never. A problem must also have a residual under its root.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The step, gamma.</summary>
    public double? Step { get; init; }

    /// <summary>In place of <see cref="Step"/>, one for each iteration. The last holds from then on.</summary>
    public IReadOnlyList<double>? Steps { get; init; }

    /// <summary>The relaxation, lambda.</summary>
    public double? Relaxation { get; init; }

    /// <summary>In place of <see cref="Relaxation"/>, one for each iteration. The last holds from then on.</summary>
    public IReadOnlyList<double>? Relaxations { get; init; }

    /// <summary>How earlier iterates are mixed in.</summary>
    public MemoryRule? Memory { get; init; }

    /// <summary>How smooth terms are used.</summary>
    public Activation? Activation { get; init; }

    /// <summary>The distance of a Bregman method.</summary>
    public Entropy? Entropy { get; init; }

    /// <summary>A step for each term, or 0 for the default: sigma of primal-dual, mu of the projective methods, gamma of PPXA.</summary>
    public IReadOnlyList<double>? TermSteps { get; init; }

    /// <summary>A positive diagonal metric, which multiplies the step at each pixel.</summary>
    public Volume? Metric { get; init; }

    /// <summary>In place of <see cref="Metric"/>, one for each iteration. The last holds from then on. A Bregman distance is divided by it.</summary>
    public IReadOnlyList<Volume>? Metrics { get; init; }

    /// <summary>Errors in the proxes of a projective method.</summary>
    public ErrorTerms? Errors { get; init; }

    /// <summary>Whether <see cref="Solver.Solve"/> fills <see cref="Solution.History"/>, which costs the objective after each iteration.</summary>
    public bool KeepsHistory { get; init; }

    /// <summary>The least value of the objective, for Polyak's step in the subgradient projection method.</summary>
    public double? Minimum { get; init; }

    /// <summary>How many sets take part in each iteration of parallel projections.</summary>
    public int? BlockSize { get; init; }

    /// <summary>What the step was divided by on its way into the solver. Messages multiply it back.</summary>
    internal double StepUnit { get; init; } = 1;

    internal Takes Given =>
        If(Step ?? (object?)Steps, Takes.Step) | If(Relaxation ?? (object?)Relaxations, Takes.Relaxation)
        | If(Memory == MemoryRule.None ? null : Memory, Takes.Memory) | If(Activation, Takes.Activation) | If(Entropy, Takes.Entropy)
        | If(TermSteps, Takes.TermSteps) | If(Metric, Takes.Metric) | If(Metrics, Takes.Metrics) | If(Errors, Takes.Errors)
        | If(Minimum, Takes.Minimum) | If(BlockSize, Takes.BlockSize);

    /// <summary>Whether every step is left to the method.</summary>
    internal bool LeavesSteps => (Given & (Takes.Step | Takes.TermSteps)) == Takes.Nothing;

    /// <summary>The iterations after which the step and the relaxation no longer change.</summary>
    internal int SequenceLength => Math.Max(Steps?.Count ?? 0, Relaxations?.Count ?? 0);

    /// <summary>With the members of the sequences that hold in an iteration.</summary>
    internal SolverOptions At(int n) => this with
    {
        Step = Steps?[Math.Min(n, Steps.Count - 1)] ?? Step,
        Relaxation = Relaxations?[Math.Min(n, Relaxations.Count - 1)] ?? Relaxation,
    };

    /// <summary>The step that was given for a term, if any.</summary>
    internal double? StepOf(Part part) =>
        TermSteps is { } steps && steps[part.Index] != 0 ? Require.Positive(steps[part.Index], $"The step of {part}") : null;

    /// <summary>The step that was given, checked against its bound, or else the default.</summary>
    internal double StepWithin(double preferred, double bound, bool inclusive, string reason) =>
        Step is { } step ? Require.Within(step * StepUnit, bound * StepUnit, inclusive, "The step", reason) / StepUnit : preferred;

    private static Takes If(object? value, Takes flag) => value is null ? Takes.Nothing : flag;
}
