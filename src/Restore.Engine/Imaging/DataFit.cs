namespace Restore.Engine;

/// <summary>The term that ties the blurred estimate to the data, in the solver's units.</summary>
internal sealed class DataFit
{
    // Keeps the variance of dark regions, which is itself noisy, from falling toward zero.
    private const float DarkestShare = 0.1f;
    private const double FluxReach = 8;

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

    /// <summary>
    /// A prior pulls a Poisson or Gamma fit down, by more where the noise is stronger, which would change the ratio
    /// of two channels. This gives each neighbourhood its light back, shared out in proportion to the noise's variance,
    /// so that in speckle a bright object's loss does not brighten the dark ground around it.
    /// </summary>
    public void RestoreFlux(Tensor image)
    {
        using Loan a = image.Borrow(out Tensor missing), b = image.Borrow(out Tensor present);
        Part.L.Apply(image, present);
        missing.Set(1, observed.Data, -1, present, -1, observed.Shift.On(image));
        bool isSpeckle = recipe.Noise.Model == NoiseModel.Gamma;
        if (isSpeckle)
        {
            present.AssignProduct(present, present);
        }

        FourierPlan plan = image.Workspace.Fourier(image.Shape);
        Tensor mean = new Blur(Psf.Gaussian(image.Shape.Depth > 1 ? FluxReach / 2 : 0, FluxReach, FluxReach)).Transfer(plan);
        foreach (Tensor light in (Tensor[])[missing, present])
        {
            default(Choose).Run(light, 0, observed.Mask, light, 0);
            plan.Convolve(light, mean, conjugate: false, light);
        }

        // Faint neighbourhoods, whose ratio is mostly noise, are left alone. A large misfit is not the prior's doing.
        present.Add(Math.Pow(0.1 * Math.Sqrt(recipe.Noise.Variance(recipe.Typical)) / recipe.Scale, isSpeckle ? 2 : 1), 1);
        new Divide(0).Run(missing, missing, present);
        if (isSpeckle)
        {
            missing.AssignProduct(missing, image);
        }

        default(Clip).Run(missing, missing, -0.01, 0.15);
        new Multiply(1).Run(image, image, missing, image);
    }

    /// <summary>Writes factor (variance / typical variance)^exponent for expected pixels.</summary>
    public void RelativeVariance(Tensor expected, double exponent, Operand factor, Tensor result)
    {
        double typical = (recipe.Typical + recipe.ReadShift) / recipe.Scale;
        int power = recipe.Noise.Model switch { NoiseModel.Poisson => 1, NoiseModel.Gamma => 2, _ => 0 };
        result.Set(1 / typical, expected);
        new Raise(DarkestShare, (float)(power * exponent)).Run(result, result, factor);
    }
}
