using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Photographs;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Tiling;

/// <summary>Restores the tiles of a scene so that they agree where they meet.</summary>
internal static class TileRestorer
{
    // A weighted fit is renewed in its first iterations, and a shorter run would skip that.
    private const int LeastIterationsWithPrior = 30;

    private const double LeastPower = 1e-12;
    private const double LeastStartOverScale = 1e-3;

    /// <summary>A window has no edges that join, even where its image has.</summary>
    public static Recipe Opened(Recipe recipe) => recipe with { Options = recipe.Options with { Boundary = Boundary.Open } };

    /// <summary>Replaces the stopping rule, which would end each tile at another iteration, by the count at which it ends on a sample.</summary>
    public static Recipe WithFixedStop(Recipe recipe, Scene scene, Shape window, Backend backend, RunMonitor monitor)
    {
        SolverOptions solver = recipe.Options.Solver;
        if (solver.Tolerance == 0)
        {
            return recipe;
        }

        InputImages[] sample = Tuner.Sample(scene, recipe.Options);
        double total = 0, weighted = 0;
        foreach ((int index, InputImages taken) in sample.Index())
        {
            // The rule measures change against brightness, so over a whole image the bright parts decide.
            monitor.Progress?.Report(new("choosing the iterations", index, sample.Length));
            InputImages crop = taken.Crop(Region.All(Shape.From(axis => Math.Min(taken.Shape[axis], window[axis]))));
            Levels levels = Levels.Measure([crop], recipe.Options);
            double meanSquare = levels.Mean * levels.Mean + levels.Spread * levels.Spread;
            double power = meanSquare / (recipe.Levels.Scale * recipe.Levels.Scale) + LeastPower;
            total += power;
            weighted += power * Restorer.Apply(Opened(recipe), crop, backend, monitor with { Progress = null }).Iterations;
        }

        // A whole image can stop only where the rule is tested.
        int iterations = (int)Math.Round(weighted / total / Driver.StoppingPeriod) * Driver.StoppingPeriod;
        int least = recipe.Prior == Prior.None ? Driver.StoppingPeriod : LeastIterationsWithPrior;
        int cap = solver.Iterations!.Value;
        string? warning = iterations >= cap && recipe.Prior != Prior.None ? CapWarning.Of(cap) : null;
        return recipe.WithStop(Math.Min(cap, Math.Max(iterations, least)), 0).WithWarning(warning);
    }

    /// <summary>Restores a window of one channel, or the same window of the three that go together.</summary>
    public static Restoration[] Apply(Recipe recipe, TileLayout layout, InputImages[] windows, Backend backend, RunMonitor monitor)
    {
        if (recipe.Colours is null)
        {
            return Array.ConvertAll(windows, window => Apply(recipe, layout, window, backend, monitor));
        }

        return ColourRestorer.Apply(layout.IsWhole ? recipe : Opened(recipe) with { TileGrid = layout.Grid }, windows, backend, monitor);
    }

    /// <summary>Restores a window, halo and all.</summary>
    public static Restoration Apply(Recipe recipe, TileLayout layout, InputImages window, Backend backend, RunMonitor monitor)
    {
        if (layout.IsWhole)
        {
            return Restorer.Apply(recipe, window, backend, monitor);
        }

        if (window.Start is null && recipe.Scheme.NeedsSharedStart(recipe))
        {
            double level = Math.Max(recipe.Levels.Mean - recipe.Options.Background, LeastStartOverScale * recipe.Levels.Scale);
            level /= recipe.Maps.Flat;
            window = window with { Start = new(window.Shape) };
            Array.Fill(window.Start.Pixels, (float)recipe.Options.Stored(level));
        }

        return Restorer.Apply(Opened(recipe) with { TileGrid = layout.Grid }, window, backend, monitor);
    }
}
