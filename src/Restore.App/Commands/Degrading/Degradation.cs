using MathNet.Numerics.Distributions;
using Restore.App.Restoring;
using Restore.Engine.Imaging;

namespace Restore.App.Commands.Degrading;

/// <summary>The model that run inverts: pixel = offset + noise(blur(x) + background).</summary>
internal sealed class Degradation(RestoreOptions options, int seed)
{
    // Beyond this a count is Gaussian to within rounding, and would soon overflow the sampler.
    private const double LargestCount = 1e7;

    private readonly Random random = new(seed);

    private readonly Noise? noise = options.KnownNoise switch
    {
        null => null,
        NoiseModel.Poisson => new(NoiseModel.Poisson) { Gain = options.Gain ?? 1, ReadNoise = options.ReadNoise ?? 0 },
        NoiseModel.Gamma => new(NoiseModel.Gamma) { Looks = options.Looks ?? throw new InvalidInputException("Gamma noise needs --looks.") },
        NoiseModel.Gaussian => new(NoiseModel.Gaussian) { Sigma = options.Sigma ?? throw new InvalidInputException("Gaussian noise needs --sigma.") },
        { } other => throw new Noise(other).UnknownModel(),
    };

    public Volume Apply(InputImages clean, RestoreOptions blur, Backend backend, CancellationToken cancellation)
    {
        RestoreOptions scene = options with { Offset = 0 };
        var image = new Volume(clean.Shape, Array.ConvertAll(clean.Pixels.Pixels, scene.Signal));
        if (noise?.Model is NoiseModel.Poisson or NoiseModel.Gamma && image.Pixels.Any(value => value < 0))
        {
            throw new InvalidInputException($"The image has negative pixels, which {EnumNames.Of(noise.Model)} noise cannot have as a mean.");
        }

        image = blur.Psf is { Shape.Count: > 1 } psf ? Blurring.Apply(image, psf, blur.VaryingPsf, options.Boundary, backend) : image;
        for (int i = 0; i < image.Pixels.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            bool isGap = float.IsNaN(clean.Pixels.Pixels[i]);
            double value = isGap ? double.NaN : Noisy(image.Pixels[i] + options.Background + (clean.Background?.Pixels[i] ?? 0));
            image.Pixels[i] = (float)(options.Offset + options.Stored(value));
        }

        return image;
    }

    public override string ToString() => noise?.ToString() ?? "none";

    private double Noisy(double mean) => noise?.Model switch
    {
        NoiseModel.Poisson => noise.Gain * Count(mean / noise.Gain) + (noise.ReadNoise > 0 ? Normal.Sample(random, 0, noise.ReadNoise) : 0),
        NoiseModel.Gamma => Math.Max(mean, 0) * Gamma.Sample(random, noise.Looks, noise.Looks),
        NoiseModel.Gaussian => mean + Normal.Sample(random, 0, noise.Sigma),
        null => mean,
        _ => throw noise.UnknownModel(),
    };

    private double Count(double mean) => mean switch
    {
        > LargestCount => Math.Round(Normal.Sample(random, mean, Math.Sqrt(mean))),
        > 0 => Poisson.Sample(random, mean),
        _ => 0,
    };
}
