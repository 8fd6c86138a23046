using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Reconstructing;

namespace Restore.Engine.Imaging.Likelihoods;

/// <summary>Least squares, which takes data of either sign.</summary>
internal sealed class GaussianLikelihood(Recipe recipe) : Likelihood(recipe)
{
    public override double InverseCurvature => 0.5;

    public override int FittedPower => 0;

    public override Placement Place(InputImages inputs) => new(0, Floors.For(Recipe, inputs.Pixels), float.MinValue);

    public override DataFit Fit(Observation observed) =>
        new(observed, Function.SquaredL2(), Recipe.Scale * Recipe.Scale / (2 * Recipe.TypicalVariance));
}
