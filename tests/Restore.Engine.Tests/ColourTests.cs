using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Photographs;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Imaging.Tuning;

namespace Restore.Engine.Tests;

[Collection(TestBackends.Collection)]
public class ColourTests
{
    private const int Side = 96;

    private static readonly RestoreOptions Apart = new() { Colours = Colours.Apart };

    [Theory]
    [InlineData(0, 0)]
    [InlineData(10, 0.7739938)]
    [InlineData(128, 55.044427)]
    [InlineData(255, 255)]
    public void SrgbHasTheStandardsValues(float stored, float light)
    {
        Assert.Equal(light, Srgb.ToLight(new(new(1, 1), [stored]), 255).Pixels[0], 1e-4);
        Assert.Equal(stored, Srgb.FromLight(new(new(1, 1), [light]), 255).Pixels[0], 1e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-20)]
    public void APhotographGainsFromGoingTogether(double unit)
    {
        Volume[] truth = Photograph();
        Volume[] noisy = Each(truth, (image, seed) => image.WithGaussian(15, seed).Map(value => value * unit));
        truth = Each(truth, (image, _) => image.Map(value => value * unit));
        IReadOnlyList<Restoration> together = Restorer.RestoreColours(noisy);
        Assert.Equal(Colours.Together, together[0].Settings.Colours);
        Assert.InRange(Gain(together, Restorer.RestoreColours(noisy, Apart), truth), 1.5, 6);
        Assert.Equal(together[2].Image.Pixels, Restorer.RestoreColours(noisy, together[0].Settings)[2].Image.Pixels);
    }

    [Theory]
    [InlineData(1000, 0.3)]
    [InlineData(200, -0.3)]
    [InlineData(90, -0.3)]
    public void DeblurringGainsTooAndClippingCostsNothing(double ceiling, double leastGain)
    {
        Volume psf = Psf.Gaussian(0, 1.5, 1.5);
        Volume[] truth = Photograph();
        Volume[] shot = Each(truth, (image, seed) => image.Blurred(psf).WithPoisson(1, seed).Map(value => Math.Min(value, ceiling)));
        var options = new RestoreOptions { Psf = psf, Gain = 1, Saturation = ceiling, Floor = 0 };
        IReadOnlyList<Restoration> together = Restorer.RestoreColours(shot, options with { Colours = Colours.Together });
        Assert.InRange(Gain(together, Restorer.RestoreColours(shot, options with { Colours = Colours.Apart }), truth), leastGain, 6);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(80)]
    public void DyesStayApart(double third)
    {
        Volume Dye(int seed, double brightness) =>
            Scenes.Random(new(Side, Side), seed).Blurred(Psf.Gaussian(0, 3, 3)).Map(value => value > 0.03 ? brightness : brightness / 8);
        Volume[] dyes = Each([Dye(1, 120), Dye(2, 60), Dye(3, third)], (image, seed) => third == 0 && seed == 2 ? image : image.WithPoisson(1, seed));
        IReadOnlyList<Restoration> restored = Restorer.RestoreColours(dyes);
        Assert.Equal(Colours.Apart, restored[0].Settings.Colours);
        Assert.InRange(restored[2].Image.Flux(), 0.98 * dyes[2].Flux(), 1.02 * dyes[2].Flux() + 0.05 * Side * Side);
    }

    [Fact]
    public void StarsUnderABlurAndAFarNoisierChannelStayApart()
    {
        Volume psf = Psf.Gaussian(0, 1.4, 1.4);
        Volume stars = Scenes.From(new(Side, Side), (_, y, x) => y % 40 == 25 && x % 40 == 25 ? 8000 : 50).Blurred(psf);
        Volume[] sky = Each([stars, stars, stars], (image, seed) => image.WithPoisson(1, seed));
        Assert.Equal(Colours.Apart, Restorer.RestoreColours(sky, new() { Psf = psf })[0].Settings.Colours);
        Volume[] uneven = Each(Photograph(), (image, seed) => image.WithGaussian(seed == 2 ? 12 : 3, seed));
        Assert.Equal(Colours.Apart, Restorer.RestoreColours(uneven)[0].Settings.Colours);
    }

    [Fact]
    public void GreyStaysGreyAndIsRestoredAsOneChannel()
    {
        Volume truth = Scenes.Shapes(Side), grey = truth.WithGaussian(12);
        IReadOnlyList<Restoration> restored = Restorer.RestoreColours([grey, grey, grey]);
        Assert.Equal(restored[0].Image.Pixels, restored[1].Image.Pixels);
        Assert.Equal(restored[0].Image.Pixels, restored[2].Image.Pixels);
        Assert.InRange(Scenes.Gain(restored[0].Image, Restorer.Restore(grey).Image, truth), -0.2, 0.2);
    }

    [Fact]
    public void AGapInOneChannelLeavesTheOthersWhole()
    {
        Volume[] truth = Photograph();
        Volume[] noisy = Each(truth, (image, seed) => image.WithGaussian(10, seed));
        noisy[0].Pixels.AsSpan(40 * Side, 6 * Side).Fill(float.NaN);
        IReadOnlyList<Restoration> restored = Restorer.RestoreColours(noisy, new() { Colours = Colours.Together });
        Assert.Equal(noisy[0].Pixels.Select(float.IsNaN), restored[0].Image.Pixels.Select(float.IsNaN));
        var gap = new Region(0, 40, 0, new(6, Side));
        Assert.InRange(Scenes.Gain(restored[1].Image.Crop(gap), noisy[1].Crop(gap), truth[1].Crop(gap)), 10, 40);
    }

    [Fact]
    public void ANamedPriorKeepsTheChannelsApart()
    {
        Volume[] noisy = Each(Photograph(), (image, seed) => image.WithGaussian(15, seed));
        var options = new RestoreOptions { Prior = Prior.Collaborative, Sigma = 15, Weight = 0.04 };
        Assert.Equal(Colours.Apart, Restorer.RestoreColours(noisy, options)[0].Settings.Colours);
        options = options with { Prior = Prior.Tv, Colours = Colours.Together };
        Assert.Contains("not for tv", Assert.Throws<InvalidInputException>(() => Restorer.RestoreColours(noisy, options)).Message);
    }

    [Fact]
    public void BlocksOfALargePictureAgreeWithTheWhole()
    {
        Volume Plane(int seed) => Scenes.From(new(520, 2030), (_, y, x) => 60 + 25 * seed + 30 * ((y / 21 + x / 34) % 3)).WithGaussian(8, seed);
        InputImages[] inputs = [new(Plane(0)), new(Plane(1)), new(Plane(2))];
        var scene = new Scene(inputs[0].Shape, 3, (channel, region) => inputs[channel].Crop(region)) { Colours = 3 };
        var options = new RestoreOptions { Colours = Colours.Together, Sigma = 8, Weight = 0.05, Solver = new() { Iterations = 4, Tolerance = 0 } };
        Backend backend = TestBackends.Get("lane128");
        Recipe recipe = ColourChoice.Choose(scene, options with { Prior = Prior.Collaborative }, known => Tuner.Choose(scene, known, backend, default));
        int seam = BlockSolver.LayoutFor(recipe, scene.Shape)!.X.CoreStart(1);
        var around = new Region(0, 0, seam / 8 * 8 - 64, new(128, 128));
        var middle = new Region(0, 0, 32, new(64, 64));
        Volume blocks = ColourRestorer.Apply(recipe, inputs, backend, default)[2].Image.Crop(around);
        Volume whole = ColourRestorer.Apply(recipe, [.. inputs.Select(each => each.Crop(around))], backend, default)[2].Image;
        Assert.All(blocks.Crop(middle).Pixels.Zip(whole.Crop(middle).Pixels), pair => Assert.Equal(pair.First, pair.Second, 1.0));
    }

    /// <summary>Shapes under a light whose colour changes across the picture.</summary>
    private static Volume[] Photograph()
    {
        Volume shapes = Scenes.Shapes(Side);
        Volume Tinted(double phase) => Scenes.From(shapes.Shape, (_, y, x) => 30 + shapes[0, y, x] * (1 + 0.25 * Math.Sin(phase + (x + y) / 40.0)));
        return [Tinted(0), Tinted(1), Tinted(2)];
    }

    private static Volume[] Each(Volume[] colours, Func<Volume, int, Volume> change) => [.. colours.Select(change)];

    private static double Gain(IReadOnlyList<Restoration> better, IReadOnlyList<Restoration> worse, Volume[] truth) =>
        truth.Select((clean, channel) => Scenes.Gain(better[channel].Image, worse[channel].Image, clean)).Average();
}
