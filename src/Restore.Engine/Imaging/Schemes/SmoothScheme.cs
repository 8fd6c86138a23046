using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Imaging.Tuning;

namespace Restore.Engine.Imaging.Schemes;

/// <summary>
/// The multiplicative method with the smooth prior. That prior counts in units of the noise, so the weight and the stop
/// follow from the PSF alone. It stops before it has converged, since the last of the fit goes into the PSF's errors.
/// </summary>
internal sealed class SmoothScheme : CameraScheme
{
    // A widefield PSF passes about 0.02 of white noise, and a confocal one 0.1.
    private const double PassedByHazyPsf = 0.04, PeakednessOfSparseScene = 2.3;

    // A PSF that passes a share s takes about this many iterations over the root of s. Real stacks grow ghosts after the most.
    private const double IterationsOfNoBlur = 13;
    private const int LeastIterations = 30, MostIterations = 60;

    // A trial's iterations, and those of a run whose PSF has been seen to fit, over the usual.
    private const double TrialLength = 0.75, LongerIfItFits = 1.75;

    // The correlation that is left in a trial's residual by a PSF that is exact, and by one that is a few percent off.
    private const double StructureIfExact = 0.02, StructureIfNear = 0.3;

    // Past its first few pixels, a margin only has to supply haze, which opposite sides can share.
    private const int OwnSlices = 4, OwnPixels = 8;

    // In deviations of the noise.
    private const double DeepestMoat = 4;

    private static readonly WeightBounds Bounds = new(1 / 3.0, 4);

    /// <summary>The prior grows about as the root of a variance, and should count in units of the local noise.</summary>
    public override float NoiseRelief => 0.5f;

    /// <summary>
    /// Whether it does better than the adaptive scheme: on a stack with haze to remove, or with thin, bright structures.
    /// Under a compact PSF, PPXA is better on a dense specimen, by several decibels if that is smooth and dim.
    /// </summary>
    public static bool Suits(Recipe recipe, Shape shape)
    {
        if (shape.Depth == 1 || recipe.Options.Psf is not { } psf || recipe.Noise.Model == NoiseModel.Gamma)
        {
            return false;
        }

        return NoisePassed(psf) < PassedByHazyPsf || recipe.Levels.Peakedness > PeakednessOfSparseScene;
    }

    /// <summary>The dark level is a floor already, so a higher one is wanted only under a bright, even background.</summary>
    public override double? ChooseFloor(Recipe recipe, InputImages[] sample)
    {
        double? floor = base.ChooseFloor(recipe, sample);
        bool isOverDark = floor is { } sky && sky - recipe.Noise.DarkLevel > DeepestMoat * Math.Sqrt(recipe.Noise.Variance(sky));
        if (isOverDark || floor < 0)
        {
            return floor;
        }

        // Gaussian noise tells of no dark level, and an offset that is taken for light slows a multiplicative step to a crawl.
        return recipe.Noise.Model == NoiseModel.Gaussian ? Floors.UnderHaze(recipe, sample) : null;
    }

    public override Shape Margin(Shape needed, Volume? psf) =>
        Shape.From(axis => Math.Min(needed[axis], (psf?.Shape[axis] ?? 1) / 2 + (axis == 0 ? OwnSlices : OwnPixels)));

    public override Recipe Tune(Recipe recipe, TrialGround ground)
    {
        double passed = NoisePassed(recipe.Options.Psf);
        double iterations = Math.Clamp(IterationsOfNoBlur / Math.Sqrt(passed), LeastIterations, MostIterations);
        if (recipe.Options.Weight is not null)
        {
            return WithStop(recipe, iterations);
        }

        // Under a PSF that is far off, hidden pixels tell of its error and not of the weight.
        Trials? trials = ground.WithinBudget(recipe.WithStop((int)iterations, 0), (int)(TrialLength * iterations), cost: 1);
        double structure = trials?.Measure(passed).Structure ?? double.PositiveInfinity;
        if (trials is null || structure > StructureIfNear)
        {
            return WithChosen(WithStop(recipe, iterations), passed * recipe.Noise.CorrelationArea);
        }

        // A lower weight would fit the PSF's error or, on a sky, mottle it for the sake of the bright objects.
        bool mayFall = structure < StructureIfExact && recipe.Options.Floor is not > 0;
        double weight = WeightSearch.Best(trials, passed, mayFall ? Bounds : Bounds with { Lowest = 1 });

        // Trials under correlated noise fit no two neighbours, and so cannot see that the PSF fits.
        bool isSeenToFit = recipe.Noise.CorrelationArea == 1;
        return WithChosen(WithStop(recipe, isSeenToFit ? LongerIfItFits * iterations : iterations), weight);
    }

    private static Recipe WithStop(Recipe recipe, double iterations) =>
        recipe.Options.Solver.Tolerance > 0 ? UntilSettled(recipe) : recipe.WithStop(recipe.Options.Solver.Iterations ?? (int)iterations, 0);

    /// <summary>The standard deviation of blurred white noise, over that of the noise. It is the weight that suits most stacks.</summary>
    private static double NoisePassed(Volume? psf) => psf is null ? 1 : PsfGrid.Sharpness(psf);
}
