namespace Restore.Engine;

/// <summary>When a restoration has settled: once an iteration moves the picture by a small part of its noise.</summary>
internal static class Stopping
{
    public static Recipe Apply(Recipe recipe)
    {
        bool splits = recipe.Method == MethodTable.Ppxa;
        double settled = (splits ? 0.004 : 0.001) * Math.Sqrt(recipe.Deviation * Math.Min(recipe.Deviation * 10, recipe.Contrast)) / recipe.Unit;
        SolverOptions given = recipe.Options.Solver;
        return recipe.WithStop(given.Iterations ?? (splits ? (int)Math.Min(150 * recipe.Peakedness, 400) : 1000), given.Tolerance ?? NoiseEstimator.Round(settled));
    }

    /// <summary>Trials only rank weights, which settles sooner than the picture does.</summary>
    public static Recipe ForTrials(Recipe recipe) =>
        recipe.WithStop(Math.Min(recipe.Options.Solver.Iterations!.Value, recipe.Method == MethodTable.Ppxa ? (int)Math.Min(30 * recipe.Peakedness, 90) : 300), recipe.Options.Solver.Tolerance!.Value);
}
