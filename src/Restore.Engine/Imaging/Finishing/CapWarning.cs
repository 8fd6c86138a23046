using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Finishing;

/// <summary>Says that a run which was meant to settle ran out of iterations first.</summary>
internal static class CapWarning
{
    public static string Of(int iterations) =>
        $"The run ended at its cap of {iterations} iterations, before it had settled. More --iterations may change the picture.";

    /// <summary>With no prior, ending early is the point.</summary>
    public static string? For(Recipe recipe, Outcome outcome) =>
        outcome.Stop == StopReason.Iterations && recipe.Options.Solver.Tolerance > 0 && recipe.Prior != Prior.None ? Of(outcome.Iterations) : null;
}
