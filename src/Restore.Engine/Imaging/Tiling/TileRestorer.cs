namespace Restore.Engine;

/// <summary>Restores the tiles of a scene so that they agree where they meet.</summary>
internal static class TileRestorer
{
    private const int SamplePixels = 256 * 256, MostTimedCrops = 4;

    // A weighted fit is renewed in its first iterations, and a shorter run would skip that.
    private const int LeastIterationsWithPrior = 30;

    /// <summary>A window has no edges that join, even where its image has.</summary>
    public static Recipe Opened(Recipe recipe) => recipe with { Options = recipe.Options with { Boundary = Boundary.Open } };

    /// <summary>Replaces the stopping rule, which would end each tile at another iteration, by the count at which it ends on a sample.</summary>
    public static Recipe WithFixedStop(Recipe recipe, Scene scene, Shape window, Backend backend, Watch watch)
    {
        SolverOptions solver = recipe.Options.Solver;
        if (solver.Tolerance == 0)
        {
            return recipe;
        }

        // The rule measures change against brightness, so over a whole image the bright parts decide.
        (Exposure Crop, double Power)[] brightest = [.. scene.Sample(SamplePixels * (scene.Shape.Depth > 1 ? 2 : 1), recipe.Options.Psf?.Shape ?? new(1, 1))
            .Select(crop => crop.Crop(Region.All(Shape.From(axis => Math.Min(crop.Shape[axis], window[axis])))))
            .Select(crop => (crop, power: Levels.Measure([crop], recipe.Options) is var levels ? levels.Mean * levels.Mean + levels.Spread * levels.Spread + double.Epsilon : 0))
            .OrderByDescending(entry => entry.power).Take(MostTimedCrops)];
        double total = brightest.Sum(entry => entry.Power), iterations = 0;
        foreach ((int index, (Exposure crop, double power)) in brightest.Index())
        {
            watch.Progress?.Report(new("choosing the iterations", index, brightest.Length));
            iterations += power / total * Restorer.Apply(Opened(recipe), crop, backend, watch with { Progress = null }).Iterations;
        }

        return recipe.WithStop(Math.Min(solver.Iterations!.Value, Math.Max((int)Math.Round(iterations), recipe.Prior == Prior.None ? 1 : LeastIterationsWithPrior)), 0);
    }

    /// <summary>Restores a window, halo and all.</summary>
    public static Restoration Apply(Recipe recipe, TileLayout layout, Exposure window, Backend backend, Watch watch)
    {
        if (layout.IsWhole)
        {
            return Restorer.Apply(recipe, window, backend, watch);
        }

        if (window.Start is null && NeedsSharedStart(recipe))
        {
            double level = Math.Max(recipe.Levels.Mean - recipe.Options.Background, 1e-3 * recipe.Levels.Scale);
            window = window with { Start = new(window.Shape) };
            Array.Fill(window.Start.Pixels, (float)(recipe.Options.Amplitude ? Math.Sqrt(level) : level));
        }

        return Restorer.Apply(Opened(recipe) with { TileGrid = layout.Grid }, window, backend, watch);
    }

    /// <summary>A flat start would be each tile's own mean. Only Richardson-Lucy with nothing added to the light forgets that at once.</summary>
    public static bool NeedsSharedStart(Recipe recipe) => recipe.IsLucy
        ? recipe.Options.Start != StartingPoint.Observed && (recipe.Options.Background > 0 || recipe.HasBackgroundImage || recipe.ReadShift > 0)
        : recipe.Options.Start == StartingPoint.Flat;
}
