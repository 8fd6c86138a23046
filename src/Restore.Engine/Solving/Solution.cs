using Restore.Engine.Solving;

namespace Restore.Engine;

/// <summary>Why the iterations ended.</summary>
public enum StopReason
{
    /// <summary>The change fell below the tolerance and, in a <see cref="Problem"/>, the conditions for a minimum hold.</summary>
    Tolerance,

    /// <summary>The number of iterations was reached.</summary>
    Iterations,

    /// <summary>The iterates of a <see cref="Problem"/> stopped changing, but not at a minimum.</summary>
    Stalled,
}

/// <summary>How things stood after an iteration.</summary>
/// <param name="Iteration">Counted from 1. The start is 0.</param>
/// <param name="Objective">With indicators counted as 0.</param>
/// <param name="Seconds">Since the start, without the time that this record took.</param>
public readonly record struct Waypoint(int Iteration, double Objective, double Seconds);

/// <summary>How far some work has come.</summary>
/// <param name="Stage">What is being done, in a few words.</param>
/// <param name="Done">The iterations so far.</param>
/// <param name="Expected">A guess at the iterations of the whole stage, which improves as it runs.</param>
public readonly record struct Headway(string Stage, int Done, int Expected);

/// <summary>The last iterate of a method, and how it was reached.</summary>
public sealed class Solution
{
    internal Solution(IReadOnlyList<Volume> images, Outcome outcome, double? objective)
    {
        Images = images;
        Objective = objective;
        Residual = outcome.Residual;
        (Method, Iterations, Stop, Seconds, Warnings) = outcome;
    }

    /// <summary>An image for each unknown.</summary>
    public IReadOnlyList<Volume> Images { get; }

    /// <summary>The sum of the terms at the result, with indicators counted as 0. Null for a bare fixed-point iteration.</summary>
    public double? Objective { get; }

    /// <summary>
    /// By how much the result, with the method's dual variables, misses the conditions for a minimum, over its own size. Null for a bare
    /// fixed-point iteration.
    /// </summary>
    public double? Residual { get; }

    /// <summary>Empty unless <see cref="SolverOptions.KeepsHistory"/> asked for it.</summary>
    public IReadOnlyList<Waypoint> History { get; internal init; } = [];

    /// <summary>The method that ran.</summary>
    public string Method { get; }

    /// <summary>How many iterations ran.</summary>
    public int Iterations { get; }

    /// <summary>Why they ended.</summary>
    public StopReason Stop { get; }

    /// <summary>The time that the iterations took.</summary>
    public double Seconds { get; }

    /// <summary>What the user should know about the run.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
