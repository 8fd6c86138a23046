using Restore.Engine.Imaging;
using Restore.Engine.Imaging.NoiseEstimation;
using Restore.Engine.Imaging.Tuning;

namespace Restore.Engine.Tests;

public class NoiseTests
{
    private static readonly Volume Sharp = Scenes.Shapes(192), Soft = Sharp.Blurred(Psf.Gaussian(1.2));

    [Theory]
    [InlineData(0.5, false)]
    [InlineData(4, false)]
    [InlineData(1, true)]
    public void FindsTheGain(double gain, bool sharp)
    {
        Noise found = Estimate((sharp ? Sharp : Soft).WithPoisson(gain));
        Assert.Equal((NoiseModel.Poisson, 0, 0), (found.Model, found.ReadNoise, found.CorrelationX));
        Assert.Equal(1, found.Gain / gain, 0.08);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(20)]
    public void FindsTheLooks(int looks)
    {
        Noise found = Estimate(Soft.WithSpeckle(looks));
        Assert.Equal(NoiseModel.Gamma, found.Model);
        Assert.Equal(1, found.Looks / looks, 0.1);
    }

    [Fact]
    public void FindsSigma()
    {
        Noise found = Estimate(Sharp.WithGaussian(3));
        Assert.Equal(NoiseModel.Gaussian, found.Model);
        Assert.Equal(3, found.Sigma, 0.15);
    }

    [Fact]
    public void FindsReadNoiseBesideTheGain()
    {
        Noise found = Estimate(Soft.WithPoisson(2).WithGaussian(10, seed: 2));
        Assert.Equal(NoiseModel.Poisson, found.Model);
        Assert.Equal(2, found.Gain, 0.4);
        Assert.Equal(10, found.ReadNoise, 1.5);
    }

    [Fact]
    public void AnOffsetThatWasNotGivenIsNotTakenForSpeckle()
    {
        Noise found = Estimate(Soft.WithPoisson().Map(count => count + 100));
        Assert.Equal(NoiseModel.Poisson, found.Model);
        Assert.Equal(1, found.Gain, 0.15);
        Assert.Equal(100, found.DarkLevel, 10.0);
    }

    [Fact]
    public void FindsCorrelationAlongOneAxis()
    {
        // The mean of two neighbours is correlated by 1/2, and has half the variance.
        Volume noise = Soft.Map(_ => 0).WithGaussian(8 * Math.Sqrt(2)).Blurred(Psf.Box(new(1, 2)));
        Noise found = Estimate(new(Soft.Shape, [.. Soft.Pixels.Zip(noise.Pixels, (a, b) => a + b)]));
        Assert.Equal(0, found.CorrelationY);
        Assert.Equal(0.5, found.CorrelationX, 0.12);
        Assert.Equal(8, found.Sigma, 0.8);
    }

    [Fact]
    public void OneBrightStarDoesNotSetTheNoise()
    {
        Volume star = Scenes.From(new(80, 80), (_, y, x) => 300 + 6e4 * Math.Exp(-(Math.Pow(y - 40, 2) + Math.Pow(x - 40, 2)) / 8));
        Noise found = Estimate(star.WithPoisson(), NoiseModel.Poisson);
        Assert.Equal(1, found.Variance(300) / 300, 0.15);
        Assert.Equal(0, found.CorrelationX);
    }

    [Theory]
    [InlineData(1.0, 0.01, 100)]
    [InlineData(1.3, 0.06, 0)]
    [InlineData(0.6, 0.02, 50)]
    [InlineData(0.85, 0.06, 50)]
    public void CrowdedSpotsAndUndersampledStarsAreNotTakenForNoise(double width, double density, double sky)
    {
        var random = new Random(2);
        Volume psf = Psf.Gaussian(width), stars = Soft.Map(_ => sky + 2 + (random.NextDouble() < density ? 300 / (0.05 + random.NextDouble()) : 0));
        Noise found = Estimate(stars.Blurred(psf).WithPoisson(2.5), psf: psf);
        Assert.Equal((NoiseModel.Poisson, 0), (found.Model, found.CorrelationX));
        Assert.Equal(1, found.Variance(sky + 50) / (2.5 * (sky + 50)), 0.25);
    }

    [Fact]
    public void FaintFilamentsOverAnOffsetAreNotSpeckle()
    {
        Volume psf = Psf.Gaussian(1.5), filaments = Scenes.From(Soft.Shape, (_, y, x) => (y + x / 3) % 29 == 0 ? 400 : 70).Blurred(psf);
        Noise found = Estimate(filaments.WithPoisson(2.2).Map(count => count + 100), psf: psf);
        Assert.Equal(NoiseModel.Poisson, found.Model);
        Assert.Equal(1, found.Variance(170) / (2.2 * 70), 0.1);
    }

    [Fact]
    public void SpeckleAsWideAsThePsfIsStillCorrelatedSpeckle()
    {
        // The squared length of a blurred complex field, whose intensity has the narrower PSF.
        Volume Part(int seed) => Soft.Map(_ => 0).WithGaussian(1, seed).Blurred(Psf.Gaussian(1.2));
        Volume speckle = new(Soft.Shape, [.. Part(1).Pixels.Zip(Part(2).Pixels, (re, im) => re * re + im * im).Zip(Soft.Pixels, (grain, mean) => grain * mean)]);
        Assert.InRange(Estimate(speckle, psf: Psf.Gaussian(0.85)).CorrelationX, 0.4, 0.8);
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(1.0)]
    [InlineData(3.0)]
    public void TheStopBandKeepsWhiteNoiseAndLeaksWhatItSays(double width)
    {
        Volume psf = Psf.Gaussian(width);
        StopBand band = StopBand.Of(psf)!;
        float[] taps = [.. band.AlongY.SelectMany(down => band.AlongX.Select(across => down * across))];
        Volume point = Scenes.From(new(40, 40), (_, y, x) => y + x == 0 ? 1 : 0).Blurred(psf);
        Assert.Equal(0, taps.Sum(), 1e-6);
        Assert.Equal(1, taps.Sum(tap => tap * tap), 1e-5);
        Assert.Equal(band.Leak, point.Blurred(new(new(band.Side, band.Side), taps)).Pixels.Max(Math.Abs) / point.Pixels.Max(), 1e-5);
    }

    private static Noise Estimate(Volume image, NoiseModel? model = null, Volume? psf = null) =>
        Tuner.Survey(Scene.Of(new(image)), new() { Noise = model, Psf = psf }).Recipe.Noise;
}
