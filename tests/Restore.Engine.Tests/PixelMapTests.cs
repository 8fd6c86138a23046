namespace Restore.Engine.Tests;

/// <summary>Variances, masks and flats.</summary>
[Collection(TestBackends.Collection)]
public class PixelMapTests
{
    private const int Side = 96;

    private static readonly Shape Frame = new(Side, Side);
    private static readonly Volume Seeing = Psf.Gaussian(0, 1.3, 1.3);
    private static readonly Volume Glow = Plane((y, x) => 50 + 200 * Math.Exp(-double.Hypot(y - 48, x - 48) / 12));
    private static readonly Volume Vignetting =
        Plane((y, x) => (1 - 0.7 * x * x / Side / Side) * (1 + 0.1 * Math.Sin(y * 7.3 + x * x)));
    private static readonly Volume Deviations = Plane((_, x) => x < 32 ? 18 : 3);

    /// <summary>
    /// With no blur and the l2 prior each pixel has its own minimum, where the slopes of the two terms cancel.
    /// </summary>
    [Theory]
    [InlineData("gaussian")]
    [InlineData("variance")]
    [InlineData("poisson")]
    [InlineData("reverse-kl")]
    [InlineData("burg")]
    public void TheResultMinimisesTheModelWithItsFlat(string fit)
    {
        const double Weight = 0.004, Offset = 10, Background = 5, Gain = 2, ReadNoise = 3, Sigma = 4;
        var shape = new Shape(12, 12);
        Volume flat = Scenes.Random(shape, 1, 2, 6), variance = Scenes.Random(shape, 2, 10, 60);
        Volume image = Scenes.Random(shape, 3, 100, 200);
        RestoreOptions options = fit switch
        {
            "gaussian" => new() { Sigma = Sigma },
            "variance" => new() { VarianceImage = variance },
            "poisson" => new() { Gain = Gain, ReadNoise = ReadNoise },
            "reverse-kl" => new() { Gain = Gain, Fidelity = Fidelity.ReverseKl },
            _ => new() { Gain = Gain, Fidelity = Fidelity.Burg },
        };
        double Slope(double model, double datum, int i) => fit switch
        {
            "gaussian" => (model - datum) / (Sigma * Sigma),
            "variance" => (model - datum) / variance.Pixels[i],
            "poisson" => (model - datum) / (model + ReadNoise * ReadNoise / Gain) / Gain,
            "reverse-kl" => Math.Log(model / datum),
            _ => 1 / datum - 1 / model,
        };
        double Minimum(int i) =>
            Naive.Root(x => flat.Pixels[i] * Slope(flat.Pixels[i] * x + Background, image.Pixels[i] - Offset, i) + 2 * Weight * x, 0, 200);

        options = options with { FlatImage = flat, Offset = Offset, Background = Background, Prior = Prior.L2, Weight = Weight };
        Volume result = Restorer.Restore(image, options with { Solver = new() { Iterations = 600, Tolerance = 0 } }).Image;
        Naive.AssertNear([.. Enumerable.Range(0, image.Pixels.Length).Select(Minimum)], result.Pixels, 1e-3);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("multiplicative")]
    [InlineData("richardson-lucy")]
    public void AFlatLeavesNoTraceAndItsUnitOnlyScalesTheResult(string? method)
    {
        Volume observed = Times(Glow.Blurred(Seeing), Vignetting).WithPoisson();
        var options = new RestoreOptions { Psf = Seeing, FlatImage = Vignetting, Solver = new() { Method = method } };
        Restoration result = Restorer.Restore(observed, options);
        Assert.Equal(1, result.Noise.Gain, 0.15);
        Assert.Equal(1, Columns(result.Image, 0, 20).Average() / Columns(Glow, 0, 20).Average(), 0.02);
        Assert.Equal(1, Columns(result.Image, 76, Side).Average() / Columns(Glow, 76, Side).Average(), 0.02);
        Assert.Equal(result.Image.Pixels, Restorer.Restore(observed, result.Settings).Image.Pixels);

        Volume perSecond = Restorer.Restore(observed, options with { FlatImage = Vignetting.Map(share => 1024 * share) }).Image;
        Naive.AssertNear(result.Image.Map(value => value / 1024).Pixels.Wide(), perSecond.Pixels, 1e-3);
    }

    [Fact]
    public void WhatTheMapsExplainIsNoFaultOfTheCamera()
    {
        Volume gains = Scenes.Random(new(1, Side), 4, 0.9, 1.1), truth = Glow.Map(value => value + 1000);
        Volume flat = Plane((y, x) => x + y < 40 ? 0 : gains.Pixels[x]);
        Restoration result = Restorer.Restore(Times(truth, flat).WithPoisson(), new() { FlatImage = flat });
        Assert.Null(result.Settings.Stripes);
        Assert.Empty(result.Warnings);
        Assert.Equal(flat.Pixels.Select(gain => gain == 0), result.Image.Pixels.Select(float.IsNaN));
    }

    [Fact]
    public void SpeckleIsDividedByItsFlat()
    {
        Volume observed = Times(Glow, Vignetting).WithSpeckle(4).Map(Math.Sqrt);
        Volume result =
            Restorer.Restore(observed, new() { Amplitude = true, FlatImage = Vignetting }).Image.Map(root => root * root);
        Assert.Equal(1, Columns(result, 76, Side).Average() / Columns(Glow, 76, Side).Average(), 0.04);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("multiplicative")]
    public void AVarianceSmoothsAShallowStripAndNoPixelInItIsHot(string? method)
    {
        Volume observed = WithUnevenNoise(Glow.Blurred(Seeing));
        var options = new RestoreOptions { Psf = Seeing, Solver = new() { Method = method } };
        Restoration told =
            Restorer.Restore(observed, options with { VarianceImage = Deviations.Map(deviation => deviation * deviation) });
        Assert.Equal(3, told.Noise.Sigma);
        Assert.InRange(Naive.Distance(Columns(told.Image, 0, 32), Columns(Glow, 0, 32).Wide()), 0, 0.06);
        Assert.Empty(told.Warnings);
    }

    [Fact]
    public void VariancesInAnotherUnitAreNamedOrScaled()
    {
        Volume observed = WithUnevenNoise(Glow);
        var options =
            new RestoreOptions { VarianceImage = Deviations.Map(deviation => 100 * deviation * deviation), Weight = 0.1 };
        Assert.Contains("--sigma", Assert.Single(Restorer.Restore(observed, options).Warnings));
        Assert.Equal(3, Restorer.Restore(observed, options with { VarianceUnit = null }).Noise.Sigma, 0.25);
    }

    [Fact]
    public void MaskedPixelsAreFilledAndThoseWithNoVarianceOrFlatHaveNoData()
    {
        Volume observed = Glow.Blurred(Seeing).WithGaussian(3), variance = Plane((_, _) => 9), flat = Plane((_, _) => 1);
        Volume mask = Plane((y, _) => y is 70 or 71 ? 4 : 0);
        float[] unusable = [0, -1, float.NaN, float.PositiveInfinity];
        foreach ((int i, float value) in unusable.Index())
        {
            variance[0, 10, 10 * i] = value;
            flat[0, 20, 10 * i] = value;
        }

        var options = new RestoreOptions { Psf = Seeing, VarianceImage = variance, MaskImage = mask, FlatImage = flat };
        Volume result = Restorer.Restore(observed, options).Image;
        Assert.Equal(2 * unusable.Length, result.Pixels.Count(float.IsNaN));
        Assert.Equal(Glow[0, 70, 48], result[0, 70, 48], 4.0);

        Volume spoilt = Plane((y, x) => observed[0, y, x] + (mask[0, y, x] != 0 || float.IsNaN(result[0, y, x]) ? 1e6 : 0));
        Assert.Equal(result.Pixels, Restorer.Restore(spoilt, options).Image.Pixels);
    }

    [Fact]
    public void AVarianceMadeFromTheCountsLosesNoLight()
    {
        Volume counts = Plane((_, _) => 20).WithPoisson();
        Assert.Equal(counts.Pixels.Average(), Restorer.Restore(counts, new() { VarianceImage = counts }).Image.Pixels.Average(), 0.15);
    }

    [SkippableFact]
    public void ADeviceGivesTheSameResult()
    {
        var shape = new Shape(12, 14);
        var options = new RestoreOptions
        {
            VarianceImage = Scenes.Random(shape, 1, 5, 200),
            FlatImage = Scenes.Random(shape, 2, 0.5, 2),
            MaskImage = Scenes.From(shape, (_, y, _) => y == 7 ? 1 : 0),
            Weight = 0.1,
            Solver = new() { Iterations = 3, Tolerance = 0 },
        };
        Volume observed = Scenes.Random(shape, 3, 80, 120);
        float[] found = Restorer.Restore(observed, options, TestBackends.Get("emulator")).Image.Pixels;
        Naive.AssertNear(Restorer.Restore(observed, options).Image.Pixels.Wide(), found, 1e-4);
    }

    [Fact]
    public void WhatCannotTakeAMapIsRefusedByName()
    {
        Volume ones = Plane((_, _) => 1);
        string Refusal(RestoreOptions options) => Assert.Throws<InvalidInputException>(() => Restorer.Restore(Glow, options)).Message;
        Assert.Contains("poisson", Refusal(new() { VarianceImage = ones, Gain = 2 }));
        Assert.Contains("burg", Refusal(new() { VarianceImage = ones, Fidelity = Fidelity.Burg }));
        Assert.Contains("flat", Refusal(new() { FlatImage = new(new(8, 8)) }));
        Assert.Contains("--mask", Refusal(new() { MaskImage = ones }));
    }

    private static Volume Plane(Func<int, int, double> value) => Scenes.From(Frame, (_, y, x) => value(y, x));

    private static Volume Times(Volume a, Volume b) => Plane((y, x) => a[0, y, x] * b[0, y, x]);

    private static Volume WithUnevenNoise(Volume clean)
    {
        Volume noise = Times(new Volume(Frame).WithGaussian(1), Deviations);
        return Plane((y, x) => clean[0, y, x] + noise[0, y, x]);
    }

    private static float[] Columns(Volume image, int first, int end) =>
        [.. image.Pixels.Where((_, i) => i % Side >= first && i % Side < end)];
}
