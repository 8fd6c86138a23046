using Restore.Engine.Imaging.Speckle;

namespace Restore.Engine;

/// <summary>The noise of an image, in the input's units. Only the levels of its model have a meaning.</summary>
public sealed record Noise
{
    internal const int FarthestLag = 4;

    // Between 1, the exponential, and 2, the Gaussian.
    private const double DecayExponent = 1.6;

    internal Noise(NoiseModel model) => Model = model;

    /// <summary>The kind of noise.</summary>
    public NoiseModel Model { get; }

    /// <summary>Poisson: the value of one photon.</summary>
    public double Gain { get; internal init; }

    /// <summary>Poisson: the standard deviation of the added Gaussian noise.</summary>
    public double ReadNoise { get; internal init; }

    /// <summary>Poisson: a level below which the variance would vanish, as with a camera offset that was not given.</summary>
    public double DarkLevel { get; internal init; }

    /// <summary>Gamma: the number of looks.</summary>
    public double Looks { get; internal init; }

    /// <summary>Gaussian: the standard deviation.</summary>
    public double Sigma { get; internal init; }

    /// <summary>The correlation between a pixel's noise and that of the pixel below it; 0 where none was found.</summary>
    public double CorrelationY { get; internal init; }

    /// <summary>The same for the pixel beside it.</summary>
    public double CorrelationX { get; internal init; }

    /// <summary>The correlation at every lag, where the scheme has it measured.</summary>
    internal SpeckleGrain? Grain { get; init; }

    /// <summary>How many pixels share one independent sample of the noise.</summary>
    internal double CorrelationArea => Grain?.Area ?? CorrelationLength(CorrelationY) * CorrelationLength(CorrelationX);

    /// <summary>The power of the brightness that the variance is in proportion to.</summary>
    internal int VariancePower => Model switch
    {
        NoiseModel.Poisson => 1,
        NoiseModel.Gamma => 2,
        NoiseModel.Gaussian => 0,
        _ => throw UnknownModel(),
    };

    /// <summary>Adding this to Poisson counts with read noise or a dark level gives them the variance of pure counts.</summary>
    internal double Pedestal => Model == NoiseModel.Poisson ? ReadNoise * ReadNoise / Gain - DarkLevel : 0;

    /// <summary>The correlation at a lag: a shape between the exponential and the Gaussian.</summary>
    internal static double Correlation(double ofNeighbours, int lag) =>
        lag == 0 ? 1 : Math.Pow(ofNeighbours, Math.Pow(Math.Abs(lag), DecayExponent));

    internal double Variance(double mean) => Model switch
    {
        NoiseModel.Poisson => Gain * Math.Max(mean - DarkLevel, 0) + ReadNoise * ReadNoise,
        NoiseModel.Gamma => mean * mean / Looks,
        NoiseModel.Gaussian => Sigma * Sigma,
        _ => throw UnknownModel(),
    };

    /// <summary>The mean variance of pixels whose brightness has this mean and standard deviation.</summary>
    internal double MeanVariance(double mean, double spread) => Variance(Model == NoiseModel.Gamma ? double.Hypot(mean, spread) : mean);

    /// <summary>For a switch that lacks the model, so that a new one is never taken for an old one.</summary>
    internal InvalidInputException UnknownModel() => new($"{Model} is not a noise model that is known here.");

    /// <summary>The options with this noise given.</summary>
    internal RestoreOptions PinnedIn(RestoreOptions options) => options with
    {
        Noise = Model,
        Gain = Model == NoiseModel.Poisson ? Gain : null,
        ReadNoise = Model == NoiseModel.Poisson ? ReadNoise : null,
        Looks = Model == NoiseModel.Gamma ? Looks : null,
        Sigma = Model == NoiseModel.Gaussian ? Sigma : null,
    };

    /// <summary>The model and its levels, for people.</summary>
    public override string ToString()
    {
        string readNoise = ReadNoise > 0 ? $", read noise {ReadNoise:G4}" : "";
        string darkLevel = DarkLevel > 0 ? $", above a dark level of {DarkLevel:G4}" : "";
        string levels = Model switch
        {
            NoiseModel.Poisson => $"poisson, gain {Gain:G4}" + readNoise + darkLevel,
            NoiseModel.Gamma => $"gamma, {Looks:G4} looks",
            NoiseModel.Gaussian => $"gaussian, sigma {Sigma:G4}",
            _ => throw UnknownModel(),
        };
        bool isCorrelated = CorrelationY + CorrelationX > 0;
        return isCorrelated ? levels + $", neighbours correlated by {CorrelationY:F2} (y) and {CorrelationX:F2} (x)" : levels;
    }

    private static double CorrelationLength(double ofNeighbours) =>
        Enumerable.Range(-FarthestLag, 2 * FarthestLag + 1).Sum(lag => Correlation(ofNeighbours, lag));
}
