using static Restore.Engine.Tests.Exposures;

namespace Restore.Engine.Tests;

public class PileUpTests
{
    private static readonly Volume Bright = Ridges(new(96, 96)).Map(light => 70 * light).WithGaussian(60).Map(Math.Round);

    [Theory]
    [InlineData(1, 0, 4095)]
    [InlineData(16, 0, 65520)]
    [InlineData(1, -97, 3998)]
    [InlineData(1 / 4095.0, 0, 1)]
    public void TheLevelOfAClipIsFound(double factor, double shift, double level)
    {
        Volume clipped = Bright.Map(value => Math.Min(value, 4095) * factor + shift);
        Assert.Equal(level, Survey(clipped, new() { Saturation = 65535 }).Options.Saturation);
        Assert.Empty(Survey(clipped, new() { Saturation = double.PositiveInfinity }).Findings);
    }

    [Fact]
    public void OneClippedSpotInACornerOfALargeImageIsEnough()
    {
        var random = new Random(1);
        Volume image = Scenes.From(new(1400, 1400), (_, y, x) => Math.Min(4095, 100 + 9000.0 / (1 + y + x) + random.Next(9)));
        Assert.Equal(4095, Survey(image, new() { Prior = Prior.Tv }).Options.Saturation);
    }

    [Fact]
    public void NoiseFewCountsAndFlatTopsAreNoClip()
    {
        Volume disc = Scenes.From(new(96, 96), (_, y, x) => double.Hypot(y - 48, x - 48) < 30 ? 220 : 20);
        Volume[] images = [Bright, Ridges(new(96, 96)).Map(light => light / 20).WithPoisson(), disc, disc.Blurred(Blur).Map(Math.Round)];
        Assert.All(images, image => Assert.Null(Survey(image).Options.Saturation));
    }
}
