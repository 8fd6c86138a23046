using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Tuning;

/// <summary>Refuses trials that would not fit in memory.</summary>
/// <param name="trial">What will be tried.</param>
/// <param name="crops">Where.</param>
internal delegate void TrialCheck(Recipe trial, InputImages[] crops);

/// <summary>Picks the crops that trials run on, and keeps the trials to their share of the run.</summary>
internal sealed class TrialGround(Scene scene, InputImages[] sample, Backend backend, RunMonitor monitor, TrialCheck? check)
{
    private const int MostCrops = 2, MostTrials = 9;

    // A parabola needs three.
    private const int LeastTrials = 3;

    // Work is counted in cells of the grid times iterations of Richardson-Lucy, never in seconds, so that the result does not depend on the machine.
    // Trials get this share of the restoration's work, and this much for the time that starting and reading take beside it.
    private const double ShareOfWork = 0.2;
    private const double WorkOfStarting = 50e6;

    // What a trial takes for each pixel before its first iteration.
    private const double WorkOfPlacing = 30;

    // A smaller crop has too few hidden pixels to tell weights apart.
    private const int LeastSide = 40, LeastPixels = 1 << 15;
    private const double Shrinking = 0.85;

    public Shape Shape => scene.Shape;

    /// <summary>For a prior whose weight could be anywhere.</summary>
    public Trials Unlimited(Recipe trial) => On(Crops(trial), trial, MostTrials);

    /// <summary>Null if even the smallest crop would take too long, as under a PSF that is larger than the image.</summary>
    /// <param name="recipe">The restoration, with its stop.</param>
    /// <param name="iterations">Those of one trial.</param>
    /// <param name="cost">The time of an iteration, in Richardson-Lucy's.</param>
    public Trials? WithinBudget(Recipe recipe, int iterations, double cost)
    {
        double restoring = cost * recipe.Options.Solver.Iterations!.Value * recipe.GridFor(scene.Shape).Count * scene.Frames;
        double budget = ShareOfWork * restoring + WorkOfStarting;
        Recipe trial = recipe.WithStop(iterations, 0);
        for (InputImages[]? crops = Crops(recipe); crops is not null; crops = Fewer(crops))
        {
            Shape crop = crops[0].Shape;
            double each = crops.Length * (cost * iterations * Bounded(trial, crops).GridFor(crop).Count + WorkOfPlacing * crop.Count);
            if (LeastTrials * each <= budget)
            {
                return On(crops, trial, (int)Math.Min(MostTrials, budget / each));
            }
        }

        return null;
    }

    /// <summary>One crop less, or else the middle of the last.</summary>
    private static InputImages[]? Fewer(InputImages[] crops)
    {
        if (crops is not [var last])
        {
            return crops[..^1];
        }

        Shape shape = last.Shape;
        Shape smaller = Shape.From(axis => axis == 0 ? shape.Depth : Math.Min(shape[axis], Math.Max(LeastSide, (int)(Shrinking * shape[axis]))));
        var middle = new Region(0, (shape.Height - smaller.Height) / 2, (shape.Width - smaller.Width) / 2, smaller);
        return smaller == shape || smaller.Count < LeastPixels ? null : [last.Crop(middle)];
    }

    private Trials On(InputImages[] crops, Recipe trial, int affordable)
    {
        trial = Bounded(trial, crops);
        check?.Invoke(trial, crops);
        return new(trial, crops, affordable, backend, monitor);
    }

    /// <summary>A crop has no edges that join, even where its image has.</summary>
    private Recipe Bounded(Recipe recipe, InputImages[] crops) => crops[0].Shape == scene.Shape ? recipe : TileRestorer.Opened(recipe);

    /// <summary>Crops that make up at most an eighth of the scene, or one: from the half with most contrast, where the settings matter.</summary>
    private InputImages[] Crops(Recipe recipe)
    {
        int count = (int)Math.Clamp(scene.Shape.Count * scene.Frames / sample[0].Shape.Count / 8, 1, Math.Min(sample.Length, MostCrops));
        var units = new RestoreOptions { Decibels = recipe.Options.Decibels };
        InputImages[] ranked = sample.Length == 1 ? sample : [.. sample.OrderByDescending(crop => Levels.Measure([crop], units).Spread)];
        return [.. Enumerable.Range(0, count).Select(i => ranked[i * ranked.Length / 2 / count])];
    }
}
