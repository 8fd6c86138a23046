using Restore.Engine.Imaging.Reconstructing;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Likelihoods;

/// <summary>
/// Blurred speckle has no convex likelihood. The Poisson divergence divided by the expected pixel
/// has the same gradient there, so it is refitted as that expectation improves.
/// </summary>
internal sealed class SpeckleLikelihood(Recipe recipe) : Likelihood(recipe)
{
    public override double InverseCurvature => TypicalDatum * TypicalDatum;

    public override int FittedPower => 2;

    public override Placement Place(InputImages inputs) => AsCounts(0, 0);

    public override DataFit Fit(Observation observed)
    {
        var weights = new InverseExpectation(observed.Mask, (float)(1e-3 * TypicalDatum));
        return new(observed, Function.Poisson(), Recipe.Noise.Looks, weights.Values) { Reweightings = [weights] };
    }

    private sealed class InverseExpectation(Tensor mask, float leastPixel) : IReweighting
    {
        public Tensor Values { get; } = mask.Like();

        public void Begin(DataFit fit, Tensor smoothedData) => new Raise(leastPixel, -1).Run(Values, smoothedData, mask);

        public void Renew(DataFit fit, Tensor smoothedEstimate)
        {
            using Loan loan = smoothedEstimate.Borrow(out Tensor expected);
            fit.Predict(smoothedEstimate, expected);
            Begin(fit, expected);
        }
    }
}

/// <summary>Unblurred speckle, whose likelihood is convex in the logarithm of the image. Logarithms need no scaling.</summary>
internal sealed class LogSpeckleLikelihood(Recipe recipe) : Likelihood(recipe)
{
    public override Entropy Unknown => Entropy.Shannon;

    public override double LeastUnknown => double.NegativeInfinity;

    public override double Unit => 1;

    public override double Deviation => 1 / Math.Sqrt(Recipe.Noise.Looks);

    public override double Contrast => base.Contrast / Recipe.Levels.Scale;

    public override double Peakedness => 1;

    public override int VariancePower => 0;

    public override int FittedPower => 2;

    public override double InverseCurvature => 1;

    public static bool Suits(Recipe recipe)
    {
        bool seesTheImageItself = recipe.Options is { Psf: null, Background: 0 } && !recipe.HasBackgroundImage;
        bool weighsDifferences = recipe.Prior is not (Prior.L1 or Prior.L2 or Prior.Entropy or Prior.None);
        return seesTheImageItself && weighsDifferences && recipe.BregmanEntropy is null && !recipe.IsRaced;
    }

    public override Placement Place(InputImages inputs) => AsCounts(0, 0, Recipe.Levels.ZeroStandIn);

    public override DataFit Fit(Observation observed) => new(observed, Function.LogGamma(), Recipe.Noise.Looks);

    /// <summary>data / mean - 1: the step of Fisher scoring, whose variance is the same everywhere.</summary>
    public override void Linearise(DataFit fit, Tensor estimate, Tensor residual, Tensor variance)
    {
        residual.Set(-1, estimate);
        Unknown.FromDual(residual, residual);
        new Multiply(1).Run(residual, residual, fit.Observed.Data, -1);
        variance.Set(Deviation * Deviation);
    }
}
