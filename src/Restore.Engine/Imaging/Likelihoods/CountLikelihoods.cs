using Restore.Engine.Imaging.Camera;
using Restore.Engine.Imaging.Reconstructing;

namespace Restore.Engine.Imaging.Likelihoods;

/// <summary>Photon counts. Read noise and a dark level shift both the data and the model.</summary>
internal sealed class PoissonLikelihood(Recipe recipe) : Likelihood(recipe)
{
    public override Placement Place(InputImages inputs) => AsCounts(Pedestal, Floors.For(Recipe, inputs.Pixels));

    public override DataFit Fit(Observation observed) => new(observed, Function.Poisson(), Recipe.Scale / Recipe.Noise.Gain);
}

/// <summary>Richardson-Lucy fits the pixels as counts whatever their noise, and knows of no dark level.</summary>
internal sealed class LucyLikelihood(Recipe recipe) : Likelihood(recipe)
{
    public override double Pedestal => Recipe.Noise.Pedestal + Recipe.Noise.DarkLevel;

    public override Placement Place(InputImages inputs)
    {
        double floor = Floors.For(Recipe, inputs.Pixels);
        double lowest = Math.Min(Recipe.Levels.Least, floor + Recipe.Options.Background);

        // Clipping Gaussian noise at zero would add light.
        return AsCounts(Recipe.Noise.Model == NoiseModel.Gaussian ? Math.Max(0, -lowest) : Pedestal, floor);
    }

    public override DataFit Fit(Observation observed) =>
        new(observed, Function.Poisson(), Recipe.Scale / (Recipe.Noise.Model == NoiseModel.Poisson ? Recipe.Noise.Gain : 1));
}

/// <summary>
/// Photons counted from the camera's dark level, which a multiplicative step cannot go under. Gaussian noise and speckle
/// are fitted as the counts that have their variance in the dark and at the typical brightness.
/// </summary>
internal sealed class PhotonLikelihood : Likelihood
{
    // So far above zero, Gaussian noise is never clipped.
    private const double LeastDeviations = 4;

    // So far above it, the variance is the same on the whole sky, by which stars are judged.
    private const double DeviationsForStars = 1000;

    private readonly double gain;

    public PhotonLikelihood(Recipe recipe) : base(recipe)
    {
        Noise noise = recipe.Noise;
        if (noise.Model == NoiseModel.Gaussian)
        {
            double dark = recipe.Floor;
            double deviations = recipe.Prior == Prior.Stars ? DeviationsForStars : LeastDeviations;
            double level = Math.Max(recipe.Typical - dark, deviations * noise.Sigma);
            gain = noise.Sigma * noise.Sigma / level;
            Pedestal = level - dark;
        }
        else
        {
            gain = noise.Model switch
            {
                NoiseModel.Poisson => noise.Gain,
                NoiseModel.Gamma => recipe.Typical / noise.Looks,
                _ => throw noise.UnknownModel(),
            };
            Pedestal = noise.Pedestal;
        }
    }

    public override double Pedestal { get; }

    public override double DatumOfTypicalVariance => Recipe.TypicalVariance / gain / Recipe.Scale;

    // A pixel that starts at zero stays there.
    public override double LeastStart => 0.1 * Deviation / Unit;

    public override Placement Place(InputImages inputs)
    {
        double floor = Floors.For(Recipe, inputs.Pixels), background = Recipe.Options.Background;

        // An image of the background holds the dark level already. Its darkest pixel must still make a count.
        return inputs.Background is { } image
            ? new(Math.Max(Pedestal, -floor - background - image.Pixels.Min()), floor, 0)
            : new(Pedestal, Math.Max(floor, -Pedestal - background), 0);
    }

    public override DataFit Fit(Observation observed) => new(observed, Function.Poisson(), Recipe.Scale / gain);
}
