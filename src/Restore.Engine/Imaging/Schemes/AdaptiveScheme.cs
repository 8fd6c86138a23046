using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Methods;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Schemes;

/// <summary>Total variation and the Hessian, with weights that follow the noise and the edges. The light that they take is put back.</summary>
internal class AdaptiveScheme : CameraScheme
{
    // An iteration of PPXA on a picture and on a stack, in Richardson-Lucy's.
    private const double CostOnPicture = 2.5, CostOnStack = 4;

    // With so many renewals, a dense and noisy scene has settled to within its PSF's error after so many iterations.
    private const int QuickRenewals = 3, LeastIterations = 30, LeastOnLargePicture = 20, MostTrialIterations = 30;

    // The lights of a dark photograph are peaks, but encoding flattens them: four times as many would gain under half a decibel.
    private const int MostOnLargePhotograph = 20;

    // A peakedness of 8 takes about 200, and a contrast of 64 deviations or more takes 40.
    private const double IterationsForPeaks = 14, IterationsForDetail = 10, MostContrast = 64;

    // Of the weight that suits the plain priors, this one wants so much. A stack has more differences at each pixel.
    private const double ShareOnPicture = 0.9, ShareOnStack = 0.3;

    // A lower weight predicts hidden pixels better only by fitting the PSF's error.
    private static readonly WeightBounds Bounds = new(0.3, 5);

    /// <summary>What the weight that predicts best is multiplied by.</summary>
    protected virtual double Smoothing => 1;

    public override Recipe Tune(Recipe recipe, TrialGround ground)
    {
        if (recipe.Options.Weight is not null || recipe.Method != MethodTable.Ppxa)
        {
            return base.Tune(recipe, ground);
        }

        bool stopIsOpen = recipe.Options.Solver is { Iterations: null, Tolerance: null, Given: Takes.Nothing };
        recipe = stopIsOpen ? WithFixedStop(recipe) : UntilSettled(recipe);
        int trialIterations = Math.Min(recipe.Options.Solver.Iterations!.Value, MostTrialIterations);
        double cost = ground.Shape.Depth > 1 ? CostOnStack : CostOnPicture;
        double guess = GuessWeight(recipe) * (ground.Shape.Depth > 1 ? ShareOnStack : ShareOnPicture);
        double weight = ChooseWeight(recipe, guess, () => ground.WithinBudget(recipe, trialIterations, cost));
        return WithChosen(recipe, weight * Smoothing);
    }

    public override IEnumerable<string> Finish(Reconstruction run, RunMonitor monitor)
    {
        FluxRestoration.Run(run.Fit, run.Driver.Estimate);
        return base.Finish(run, monitor);
    }

    /// <summary>From the guess for white noise, and from trials if any can be afforded.</summary>
    protected virtual double ChooseWeight(Recipe recipe, double guess, Func<Trials?> trials) =>
        trials() is { } afforded ? WeightSearch.Best(afforded, guess, Bounds) : guess * recipe.Noise.CorrelationArea;

    /// <summary>A count, and no tolerance, so that every tile stops where the whole image does.</summary>
    private static Recipe WithFixedStop(Recipe recipe)
    {
        // Deblurring takes longer where small, bright objects must gather their light, and where little noise hides the detail.
        Likelihood likelihood = recipe.Likelihood;
        double forPeaks = IterationsForPeaks * Math.Pow(likelihood.Peakedness, 1.3);
        double forDetail = IterationsForDetail * Math.Cbrt(Math.Min(likelihood.Contrast / likelihood.Deviation, MostContrast));
        int least = recipe.IsLargePicture ? LeastOnLargePicture : LeastIterations;
        int iterations = recipe.Options.Psf is null ? least : Math.Max(least, (int)Math.Max(forPeaks, forDetail));
        iterations = recipe is { IsLargePicture: true, Options.IsDecoded: true } ? Math.Min(iterations, MostOnLargePhotograph) : iterations;
        return (recipe with { Options = recipe.Options with { Renewals = recipe.Options.Renewals ?? QuickRenewals } }).WithStop(iterations, 0);
    }
}
