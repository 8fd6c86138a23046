using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging.Likelihoods;

/// <summary>Where a likelihood puts the data, in the input's units.</summary>
/// <param name="Raise">What is added to both the data and the model.</param>
/// <param name="Floor">The value that the solver's zero stands for.</param>
/// <param name="LeastDatum">What raised data is held above.</param>
internal readonly record struct Placement(double Raise, double Floor, double LeastDatum);

/// <summary>How a recipe compares the blurred estimate with the data, and what its unknown therefore is.</summary>
internal abstract class Likelihood(Recipe recipe)
{
    // An image is never taken to be flatter than this share of its noise's variance.
    private const double LeastSignalShare = 0.05;

    /// <summary>The entropy whose slope maps the image to the unknown: nothing, or a logarithm.</summary>
    public virtual Entropy Unknown => Entropy.Euclidean;

    public virtual double LeastUnknown => 0;

    /// <summary>What a start that is taken from the data is held above, in the solver's units.</summary>
    public virtual double LeastStart => 0;

    /// <summary>What <see cref="Deviation"/> and <see cref="Contrast"/> are divided by inside.</summary>
    public virtual double Unit => recipe.Scale;

    /// <summary>The noise's standard deviation at the typical brightness, in the units of the unknown.</summary>
    public virtual double Deviation => Math.Sqrt(recipe.TypicalVariance);

    /// <summary>The standard deviation of the image without its noise, in the same units.</summary>
    public virtual double Contrast =>
        Math.Sqrt(Math.Max(recipe.Levels.Spread * recipe.Levels.Spread - recipe.TypicalVariance, LeastSignalShare * recipe.TypicalVariance));

    /// <inheritdoc cref="Levels.Peakedness"/>
    public virtual double Peakedness => recipe.Levels.Peakedness;

    /// <summary>The power of the brightness that the unknown's noise has its variance in proportion to.</summary>
    public virtual int VariancePower => recipe.Noise.VariancePower;

    /// <summary>The same power as the term itself assumes it, whatever the noise: 0 for squares, 1 for counts, 2 for ratios.</summary>
    public virtual int FittedPower => 1;

    /// <summary>What is added to a pixel to make it a count.</summary>
    public virtual double Pedestal => recipe.Noise.Pedestal;

    /// <summary>A typical raised pixel, in the solver's units.</summary>
    public double TypicalDatum => (recipe.Typical + Pedestal) / recipe.Scale;

    /// <summary>The datum that the term takes to have the typical variance.</summary>
    public virtual double DatumOfTypicalVariance => TypicalDatum;

    /// <summary>One over the curvature of a typical pixel's term, before its weight.</summary>
    public virtual double InverseCurvature => TypicalDatum;

    /// <summary>The term near its minimum, over the negative log-likelihood in nats.</summary>
    public virtual double PerNat => 1;

    protected Recipe Recipe => recipe;

    public static Likelihood For(Recipe recipe) => (recipe.Options.Fidelity, recipe.Method, recipe.Noise.Model) switch
    {
        (Fidelity.ReverseKl, _, _) => new ReverseKlDistance(recipe),
        (Fidelity.Burg, _, _) => new BurgDistance(recipe),
        (_, MethodTable.Lucy or MethodTable.FastLucy, _) => new LucyLikelihood(recipe),
        (_, MethodTable.Multiplicative, _) => new PhotonLikelihood(recipe),
        (_, _, NoiseModel.Poisson) => new PoissonLikelihood(recipe),
        (_, _, NoiseModel.Gaussian) => new GaussianLikelihood(recipe),
        (_, _, NoiseModel.Gamma) => LogSpeckleLikelihood.Suits(recipe) ? new LogSpeckleLikelihood(recipe) : new SpeckleLikelihood(recipe),
        _ => throw recipe.Noise.UnknownModel(),
    };

    public abstract Placement Place(InputImages inputs);

    public abstract DataFit Fit(Observation observed);

    /// <summary>Writes what the data has that the unknown does not predict, in the unknown's units, and the variance of that.</summary>
    public virtual void Linearise(DataFit fit, Tensor estimate, Tensor residual, Tensor variance)
    {
        fit.Predict(estimate, residual);
        fit.RelativeLevel(residual, VariancePower, Math.Pow(Deviation / Unit, 2), variance);
        residual.Set(1, fit.Observed.Data, -1, residual);
        fit.Observed.Unevenness?.Linearise(residual, variance);
    }

    /// <summary>Counts cannot be negative, so the floor is one at which the raised model is not.</summary>
    protected Placement AsCounts(double raise, double floor, double leastDatum = 0) =>
        new(raise, Math.Max(floor, Math.Min(0, -raise - recipe.Options.Background)), leastDatum);
}
