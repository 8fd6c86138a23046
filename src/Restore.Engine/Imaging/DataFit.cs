namespace Restore.Engine;

/// <summary>The term that ties the blurred estimate to the data, in the solver's units.</summary>
internal sealed class DataFit
{
    private readonly Recipe recipe;
    private readonly Observation observed;
    private readonly Tensor? speckleWeights;

    public DataFit(Recipe recipe, Observation observed)
    {
        (this.recipe, this.observed) = (recipe, observed);
        (Noise noise, double scale) = (recipe.Noise, recipe.Scale);
        (Function f, double weight) = (recipe.Options.Fidelity, noise.Model) switch
        {
            (Fidelity.ReverseKl, _) => (Function.ReverseKl(), scale),
            (Fidelity.Burg, _) => (Function.Burg(), 1),
            _ when recipe.IsLucy => (Function.Poisson(), scale / (noise.Model == NoiseModel.Poisson ? noise.Gain : 1)),
            (_, NoiseModel.Poisson) => (Function.Poisson(), scale / noise.Gain),
            (_, NoiseModel.Gamma) => (recipe.InLogarithms ? Function.LogGamma() : Function.Poisson(), noise.Looks),
            _ => (Function.SquaredL2(), scale * scale / (2 * noise.Sigma * noise.Sigma)),
        };
        speckleWeights = recipe.FitsSpeckle && !recipe.InLogarithms ? observed.Mask.Like() : null;
        var fit = (Separable)f;
        (fit.Data, fit.Weights, fit.Shift, fit.Support) = (observed.Data, speckleWeights ?? observed.Mask, observed.Shift, observed.Frame);
        Part = new(0, weight, fit, recipe.Options.Psf is { } psf ? new Blur(psf) : LinearOperator.Identity, observed.Grid);
    }

    public Part Part { get; }

    public bool Adapts => speckleWeights is not null;

    /// <summary>
    /// Blurred speckle has no convex likelihood. The Poisson divergence divided by the expected pixel
    /// has the same gradient there, so it is refitted as that expectation improves.
    /// </summary>
    public void Adapt(Tensor expected)
    {
        if (speckleWeights is not null)
        {
            new Raise((float)(1e-3 * recipe.Typical / recipe.Scale), -1).Run(speckleWeights, expected, observed.Mask);
        }
    }

    /// <summary>Writes the pixels that an estimate predicts.</summary>
    public void Predict(Tensor image, Tensor result)
    {
        Part.L.Apply(image, result);
        result.Add(1, observed.Shift.On(image));
    }

    /// <summary>Writes factor (variance / typical variance)^exponent for expected pixels.</summary>
    public void RelativeVariance(Tensor expected, double exponent, Operand factor, Tensor result)
    {
        double typical = (recipe.Typical + recipe.ReadShift) / recipe.Scale;
        int power = recipe.Noise.Model switch { NoiseModel.Poisson => 1, NoiseModel.Gamma => 2, _ => 0 };
        result.Set(1 / typical, expected);
        new Raise((float)Knob.Get("dark", 0.1), (float)(power * exponent)).Run(result, result, factor);
    }
}
