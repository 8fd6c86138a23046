using System.Runtime.CompilerServices;
using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Maps;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>
/// Puts a flat and a variance into a likelihood, on the host. Each fit is homogeneous, so comparing y with f H x + b is
/// the same as comparing y / f with H x + b / f under a weight that is a power of f. No method needs to know of it.
/// </summary>
internal sealed class PixelWeights
{
    // Noise that is fitted as counts must not be clipped at zero.
    // A pixel that is noisier still has too little weight to matter.
    private const float DeviationsAboveZero = 5, MostRelativeDeviation = 25;

    private const float LeastShareOfTypicalCount = 0.1f;

    private readonly Recipe recipe;
    private readonly InputImages inputs;
    private readonly NoiseMap map;
    private readonly int fittedPower;
    private readonly bool countsGivenVariance;

    // What is added to each pixel and to its model, beside the likelihood's own raise.
    private readonly float[]? lift;

    public PixelWeights(Recipe recipe, Likelihood likelihood, InputImages inputs, NoiseMap map)
    {
        this.recipe = recipe;
        this.inputs = inputs;
        this.map = map;
        fittedPower = likelihood.FittedPower;
        countsGivenVariance = inputs.Variance is not null && fittedPower == 1;
        lift = countsGivenVariance ? Lift() : null;
    }

    /// <summary>The pixels to place.</summary>
    public Volume Lifted =>
        lift is null ? inputs.Pixels : new(inputs.Shape, [.. inputs.Pixels.Pixels.Select((pixel, i) => pixel + lift[i])]);

    /// <summary>
    /// What is added to the blurred estimate, before the floor, in the input's units. Null if that is the same
    /// everywhere.
    /// </summary>
    [MethodImpl(Compilation.Hot)]
    public Volume? Shift(double raise)
    {
        float level = (float)(recipe.Options.Background + raise);
        if (lift is null && inputs.Background is null && (map.Flat is null || level == 0))
        {
            return null;
        }

        var shift = new Volume(inputs.Shape);
        for (int i = 0; i < shift.Pixels.Length; i++)
        {
            shift.Pixels[i] = (level + (inputs.Background?.Pixels[i] ?? 0) + (lift?[i] ?? 0)) / (map.Flat?.Pixels[i] ?? 1);
        }

        return shift;
    }

    /// <summary>The weight of each pixel's term.</summary>
    /// <param name="data">The placed data, with no gaps.</param>
    /// <param name="typicalDatum">The datum at which the term's own weight gives it the typical variance.</param>
    [MethodImpl(Compilation.Hot)]
    public Volume Weights(Volume data, double typicalDatum)
    {
        var weights = new Volume(inputs.Shape);
        float[]? expected = countsGivenVariance ? LocalMeans.Of(data, map.Precision).Pixels : null;
        float relief = recipe.Scheme.NoiseRelief;
        for (int i = 0; i < weights.Pixels.Length; i++)
        {
            float weight = inputs.Variance is null ? PowerOfFlat(i) : map.Precision.Pixels[i];

            // A count's term takes its variance to grow with the light, which a given variance has allowed for already.
            weight *= expected is null ? 1 : MathF.Max(expected[i] / (float)typicalDatum, LeastShareOfTypicalCount);
            float around = MathF.Min(map.LocalVariance.Pixels[i], UnevenNoise.MostVarianceForPrior);
            weight *= relief == 0 ? 1 : MathF.Pow(around, relief);
            weights.Pixels[i] = float.IsFinite(weight) ? weight : 0;
        }

        return weights;
    }

    private float PowerOfFlat(int index)
    {
        float flat = map.Flat!.Pixels[index];
        return fittedPower switch { 0 => flat * flat, 1 => flat, _ => 1 };
    }

    private float[] Lift()
    {
        float typical = (float)(DeviationsAboveZero * recipe.Noise.Sigma);
        float At(float variance, int index) =>
            typical * (Math.Clamp(MathF.Sqrt(variance), 1, MostRelativeDeviation) - 1) * (map.Flat?.Pixels[index] ?? 1);
        return [.. map.LocalVariance.Pixels.Select(At)];
    }
}
