using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.NoiseEstimation;
using Restore.Engine.Imaging.Priors;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Imaging.Stars;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Schemes;

/// <summary>
/// A way to restore, from the look at the camera to the finish. This one minimises a fixed objective
/// until it settles; the others override the stages in which they differ.
/// </summary>
internal class Scheme
{
    // Differences need two more pixels, which no datum sees, to keep opposite edges apart.
    private const int Gap = 2;

    // An iteration that moves the picture by this share of its noise has settled. PPXA takes longer steps than the rest.
    private const double SettledShare = 0.001, SettledShareOfPpxa = 0.004;
    private const int MostIterations = 1000, MostPpxaIterations = 400, PpxaIterationsOfDenseScene = 150;

    // Trials only rank weights, which settles sooner than the picture does.
    private const int MostTrialIterations = 300, MostPpxaTrialIterations = 90, PpxaTrialIterationsOfDenseScene = 30;

    /// <summary>Whether the noise may have a read noise or a dark level that was not given. A prior with a fixed formula goes with the plain likelihood.</summary>
    public virtual bool ModelsTheCamera => false;

    /// <summary>The power of the local variance that the fit is multiplied by, for a prior that cannot follow uneven noise itself.</summary>
    public virtual float NoiseRelief => 0;

    public static Scheme For(RestoreOptions options) => (options.Solver.Method, options.Prior) switch
    {
        (MethodTable.Lucy or MethodTable.FastLucy, Prior.None) => new LucyScheme(),
        (_, Prior.None) => new EarlyStoppingScheme(),
        (_, Prior.Smooth) => new SmoothScheme(),
        (_, Prior.Stars) => new StarScheme(),
        (_, Prior.Adaptive) => new AdaptiveScheme(),
        (_, Prior.Collaborative) => new CollaborativeScheme(),
        (_, Prior.Speckle) => new SpeckleScheme(),
        _ => new Scheme(),
    };

    /// <summary>The indices of the pixels that are left out of the fit.</summary>
    public virtual List<int> FindOutliers(Recipe recipe, Volume image) => [];

    /// <summary>Where the result may have points, for a scheme that keeps them apart.</summary>
    public virtual StarSites? FindStars(Recipe recipe, Volume image, Shape origin) => null;

    /// <summary>The blur between the unknown and the data, for the one PSF or for one of a grid.</summary>
    public virtual Volume PsfToFit(Volume given, Volume sharpest) => given;

    /// <summary>The floor of the result, or null where the recipe's plain one serves.</summary>
    public virtual double? ChooseFloor(Recipe recipe, InputImages[] sample) => null;

    /// <summary>The room round the frame, from that which the PSF needs.</summary>
    public virtual Shape Margin(Shape needed, Volume? psf) => Shape.From(axis => needed[axis] + Gap);

    /// <summary>Fills in the weight and the stop.</summary>
    public virtual Recipe Tune(Recipe recipe, TrialGround ground)
    {
        recipe = UntilSettled(recipe);
        if (recipe.Options.Weight is not null)
        {
            return recipe;
        }

        Trials trials = ground.Unlimited(ForTrials(recipe));
        return WithChosen(recipe, WeightSearch.Best(trials, GuessWeight(recipe), WeightSearch.Anywhere));
    }

    /// <summary>Null for the smoothed data.</summary>
    public virtual StartingPoint? StartOf(Recipe recipe) => recipe.Options.Start;

    /// <summary>Whether the result would remember a flat start, which is each tile's own mean.</summary>
    public virtual bool NeedsSharedStart(Recipe recipe) => StartOf(recipe) == StartingPoint.Flat;

    /// <summary>Shrinks a trial's misfit where the fit did not try to follow the data.</summary>
    public virtual void Discount(Reconstruction run, Tensor misfit)
    {
    }

    /// <summary>What follows the iterations. It may change the estimate, and returns its warnings.</summary>
    public virtual IEnumerable<string> Finish(Reconstruction run, RunMonitor monitor) => [];

    /// <summary>Fills in a cap, and the tolerance at which an iteration moves the picture by a small part of its noise.</summary>
    protected static Recipe UntilSettled(Recipe recipe)
    {
        Likelihood likelihood = recipe.Likelihood;
        bool isPpxa = recipe.Method == MethodTable.Ppxa;
        double noise = Math.Sqrt(likelihood.Deviation * Math.Min(10 * likelihood.Deviation, likelihood.Contrast)) / likelihood.Unit;
        double tolerance = NoiseEstimator.Round((isPpxa ? SettledShareOfPpxa : SettledShare) * noise);
        int cap = isPpxa ? (int)Math.Min(PpxaIterationsOfDenseScene * likelihood.Peakedness, MostPpxaIterations) : MostIterations;
        return recipe.WithStop(recipe.Options.Solver.Iterations ?? cap, recipe.Options.Solver.Tolerance ?? tolerance);
    }

    protected static Recipe WithChosen(Recipe recipe, double weight) =>
        recipe.WithWeight(NoiseEstimator.Round(weight * recipe.Options.Strength));

    /// <summary>A weight near the best for most images.</summary>
    protected static double GuessWeight(Recipe recipe)
    {
        Likelihood likelihood = recipe.Likelihood;
        double perDeviation = recipe.Options.Psf is null ? 0.7 : Math.Min(0.7, 0.4 * Math.Sqrt(likelihood.Deviation / likelihood.Contrast));
        return likelihood.PerNat * PriorTerms.FlatFactor(recipe) * recipe.Prior switch
        {
            Prior.L2 => 0.5 / (recipe.Scale * recipe.Scale),
            Prior.L1 or Prior.Entropy => 1 / recipe.Scale,
            _ => perDeviation / likelihood.Deviation,
        };
    }

    private static Recipe ForTrials(Recipe recipe)
    {
        int most = recipe.Method == MethodTable.Ppxa
            ? (int)Math.Min(PpxaTrialIterationsOfDenseScene * recipe.Likelihood.Peakedness, MostPpxaTrialIterations)
            : MostTrialIterations;
        return recipe.WithStop(Math.Min(recipe.Options.Solver.Iterations!.Value, most), recipe.Options.Solver.Tolerance!.Value);
    }
}
