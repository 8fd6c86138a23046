using Restore.Engine.Functions;
using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Imaging.Stars;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Methods.PoissonSteps;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Schemes;

/// <summary>Points on a smooth layer. Stars are found first, and only their sites may hold points.</summary>
internal sealed class StarScheme : CameraScheme
{
    // An iteration with its share of the renewals, in Richardson-Lucy's.
    private const double Cost = 2;

    // A wider PSF takes longer.
    private const double IterationsPerSigma = 29;
    private const int LeastIterations = 40, MostIterations = 200, TrialIterations = 30;

    // The fit allows for a tenth of the starlight.
    private const double UsualMisfit = 0.17;

    private const double ShareOfWhite = 0.85;

    // The weight is counted in the PSF's sharpness. A lower one would fit the PSF's error.
    private const double UsualWeight = 3;
    private static readonly WeightBounds Bounds = new(0.4, 4);

    /// <summary>Whether a picture could be restored in this way.</summary>
    public static bool Takes(RestoreOptions options, Shape shape) =>
        shape.Depth == 1 && options is { Psf: not null, Fidelity: Fidelity.Likelihood, KnownNoise: not NoiseModel.Gamma };

    /// <summary>The recipe for a star field, or for stars of a chosen width. Null for any other scene.</summary>
    public static Recipe? IfItSuits(Recipe recipe, Shape shape, InputImages[] sample)
    {
        if (!Takes(recipe.Options, shape))
        {
            return null;
        }

        Recipe stars = recipe.With(MethodTable.Multiplicative, Prior.Stars);
        if (recipe.Options.Resolution is not null)
        {
            return stars;
        }

        return new StarCensus(WithRaggedCeiling(recipe), sample).IsStarField
            ? stars.WithFinding("scene", "stars or spots, which are restored as points on a smooth layer")
            : null;
    }

    public override Volume PsfToFit(Volume given, Volume sharpest) => StarShape.Narrowed(given, sharpest);

    public override StarSites? FindStars(Recipe recipe, Volume image, Shape origin) => new(recipe, image, origin);

    /// <summary>The smooth layer needs no floor under the sky, since no star digs into it.</summary>
    public override double? ChooseFloor(Recipe recipe, InputImages[] sample) => Floors.UnderSignedData(recipe, sample);

    public override StartingPoint? StartOf(Recipe recipe) => recipe.Options.Start ?? StartingPoint.Observed;

    public override Recipe Tune(Recipe recipe, TrialGround ground)
    {
        recipe = WithRaggedCeiling(recipe);
        Volume psf = recipe.Options.VaryingPsf?.Widest ?? recipe.Options.Psf!;
        int iterations = (int)Math.Clamp(IterationsPerSigma * new StarShape(psf).Sigma, LeastIterations, MostIterations);
        recipe = recipe.Options.Solver.Tolerance > 0 ? UntilSettled(recipe) : recipe.WithStop(recipe.Options.Solver.Iterations ?? iterations, 0);
        if (recipe.Options.Weight is not null)
        {
            return recipe;
        }

        double guess = UsualWeight * PsfGrid.Sharpness(psf);
        Trials? trials = ground.WithinBudget(recipe, TrialIterations, Cost);
        return WithChosen(recipe, trials is null ? guess : WeightSearch.Best(trials, guess, Bounds));
    }

    public override void Discount(Reconstruction run, Tensor misfit) => ((TwoLayers)run.Driver.Iteration).Discount(misfit);

    public override IEnumerable<string> Finish(Reconstruction run, RunMonitor monitor)
    {
        var iteration = (TwoLayers)run.Driver.Iteration;
        PointsAndSmooth layers = iteration.Layers;
        if (run.Driver.Count == 0)
        {
            return [];
        }

        iteration.SettleFluxes();
        string[] warnings = [.. PsfCheck.Warnings(run, UsualMisfit)];
        Redraw(run.Fit.Observed, layers);
        iteration.Estimate.Set(1, layers.Smooth, 1, layers.Points);
        return warnings;
    }

    /// <summary>A photograph's compression leaves a saturated core some levels under white, and the fit would take it for flat.</summary>
    private static Recipe WithRaggedCeiling(Recipe recipe) => recipe.Options is { IsDecoded: true, Saturation: { } white }
        ? recipe with { Options = recipe.Options with { Saturation = ShareOfWhite * white } }
        : recipe;

    private static Volume OnHost(Observation observed, Tensor layer)
    {
        var onHost = new Volume(observed.Frame.Size);
        layer.Read(observed.Frame, onHost.Pixels);
        layer.Backend.CheckResult(onHost.Pixels);
        return onHost;
    }

    private static void Redraw(Observation observed, PointsAndSmooth layers)
    {
        Volume points = OnHost(observed, layers.Points);
        RestoreOptions options = observed.Recipe.Options;

        // Under a flat or an image of the background, the ceiling differs from pixel to pixel.
        if (observed.Stars!.Cores.Count > 0 && observed.Shift.IsConstant && observed.Unevenness is null)
        {
            double ceiling = (options.Saturation!.Value - options.Offset - options.Background - observed.Floor) / observed.Recipe.Scale;
            StarDrawing.BoundCores(points, observed.Stars, OnHost(observed, layers.Smooth), ceiling);
        }

        bool keepsRound = options.Resolution is not null || options.IsSiteOfMosaic || options.IsDecoded;
        StarDrawing.Redraw(points, observed.Stars, StarShape.PointVariance(options.Psf!), keepsRound);
        layers.Points.Write(observed.Frame, points.Pixels);
    }
}
