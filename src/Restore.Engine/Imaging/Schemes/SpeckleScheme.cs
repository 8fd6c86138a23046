using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Finishing.Details;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Imaging.Speckle;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Solving;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Schemes;

/// <summary>
/// The adaptive scheme on the logarithm of unblurred speckle. The detail that it took is put back before patches are
/// filtered.
/// </summary>
internal sealed class SpeckleScheme : AdaptiveScheme
{
    // In pixels. Coarser speckle fills a patch with too few grains to be filtered there, and is shared across the lattice of a trial.
    private const double MostFineArea = 5.5;

    // On even ground trials ask for ever more, which a short run cannot deliver.
    private const double MostOverGuess = 2, UntriedOverGuess = 1.1;

    // Texture passes for some of a measured grain, so the weight grows a little more slowly than its area.
    private const double AreaDiscount = 0.18;

    // With so many independent looks to a pixel, half of a local mean is believed.
    private const double LooksOfHalfShare = 0.3;

    // Detail is put back, so the estimate had better be too smooth than too noisy.
    protected override double Smoothing => 1.4;

    /// <summary>
    /// The options with this scheme's prior, if it suits and may be chosen. Refuses them if they name it and it does not
    /// suit.
    /// </summary>
    public static RestoreOptions Chosen(RestoreOptions options, Noise noise, InputImages crop, bool isAutomatic)
    {
        bool seesTheImageItself = options is { Psf: null, Background: 0 } && crop.Background is null;
        bool fitsLogarithms = options is { Fidelity: Fidelity.Likelihood, Solver.Method: MethodTable.Ppxa };
        bool suits = noise.Model == NoiseModel.Gamma && seesTheImageItself && fitsLogarithms;
        if (options.Prior == Prior.Speckle && !suits)
        {
            throw new InvalidInputException(
                "The speckle prior is for gamma noise with no PSF and no background, under the likelihood and ppxa. Use --prior auto.");
        }

        return isAutomatic && suits ? options with { Prior = Prior.Speckle } : options;
    }

    public override IEnumerable<string> Finish(Reconstruction run, RunMonitor monitor)
    {
        Tensor estimate = run.Driver.Estimate;
        Noise noise = run.Fit.Observed.Recipe.Noise;
        var details = new DetailRecovery(run.Fit, estimate, monitor.Cancellation);
        details.RecoverAll();
        if (noise.CorrelationArea <= MostFineArea && Refinement.Fits(run.Frame))
        {
            InPart(estimate, noise, () => new Refinement(run.Fit).Run(estimate, monitor));
        }

        details.RaiseTargets();
        InPart(estimate, noise, () => FluxRestoration.Run(run.Fit, estimate));
        return [];
    }

    protected override double ChooseWeight(Recipe recipe, double guess, Func<Trials?> trials)
    {
        // The mean of many grains has a deviation that grows with the root of their size.
        SpeckleGrain grain = recipe.Noise.Grain!;
        double forGrain = guess * Math.Sqrt(grain.Area * grain.Length(0));
        if (grain.Area > MostFineArea || grain.Reach(0) > 0 || trials() is not { } afforded)
        {
            return forGrain * UntriedOverGuess;
        }

        double tried = base.ChooseWeight(recipe, guess, () => afforded) / Math.Pow(grain.Area, AreaDiscount);
        return Math.Min(tried, MostOverGuess * forGrain);
    }

    /// <summary>
    /// A stack of patches keeps its mean whole, and restoring the flux keeps that of a neighbourhood. Where those are means
    /// of few looks they are noisy, so only a share of their change is taken.
    /// </summary>
    private static void InPart(Tensor estimate, Noise noise, Action change)
    {
        using Loan loan = estimate.Borrow(out Tensor before);
        before.Set(estimate);
        change();
        double share = noise.Looks / (noise.Looks + LooksOfHalfShare * noise.CorrelationArea);
        estimate.Set(share, estimate, 1 - share, before);
    }
}
