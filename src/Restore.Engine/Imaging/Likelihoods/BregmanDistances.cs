using Restore.Engine.Imaging.Reconstructing;

namespace Restore.Engine.Imaging.Likelihoods;

/// <summary>The Boltzmann-Shannon distance from the blurred estimate to the data, which is infinite where a datum is zero.</summary>
internal sealed class ReverseKlDistance(Recipe recipe) : Likelihood(recipe)
{
    public override double PerNat => Recipe.TypicalVariance / Recipe.Typical;

    public override Placement Place(InputImages inputs) => new(0, 0, Recipe.Levels.ZeroStandIn);

    public override DataFit Fit(Observation observed) => new(observed, Function.ReverseKl(), Recipe.Scale);
}

/// <summary>The same with Burg's distance.</summary>
internal sealed class BurgDistance(Recipe recipe) : Likelihood(recipe)
{
    public override double InverseCurvature => TypicalDatum * TypicalDatum;

    public override int FittedPower => 2;

    public override double PerNat => Recipe.TypicalVariance / (Recipe.Typical * Recipe.Typical);

    public override Placement Place(InputImages inputs) => new(0, 0, Recipe.Levels.ZeroStandIn);

    public override DataFit Fit(Observation observed) => new(observed, Function.Burg(), 1);
}
