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

    private static Noise Estimate(Volume image, NoiseModel? model = null) => Tuner.Survey(Scene.Of(new(image)), new() { Noise = model }).Recipe.Noise;
}
