namespace Restore.Engine.Solving;

internal sealed record Outcome(string Method, int Iterations, StopReason Stop, double Seconds, IReadOnlyList<string> Warnings)
{
    /// <inheritdoc cref="Solution.Residual"/>
    public double? Residual { get; init; }
}
