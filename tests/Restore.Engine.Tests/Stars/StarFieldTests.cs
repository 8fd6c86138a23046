using Restore.Engine.Images;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Stars;
using Restore.Engine.Imaging.Tuning;

namespace Restore.Engine.Tests;

[Collection(TestBackends.Collection)]
public class StarFieldTests
{
    private const double Sky = 130, Noise = 14;

    // Sixteen faint stars, of 12 deviations each, and brighter ones.
    private static readonly StarField Field = new([.. Enumerable.Repeat(1e3, 16), 1e4, 1e4, 1e4, 3e4, 1e5, 1e5, 1e5, 1e6, 1e6], across: 5, Sky);
    private static readonly Volume Observed = Field.Light.WithPoisson();
    private static readonly RestoreOptions OnlyThePsf = new() { Psf = StarField.Psf };
    private static readonly RestoreOptions CameraOptions = new() { Psf = Exposures.Blur, Offset = Exposures.Offset };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FluxesAndPlacesHoldFromFaintToBright(bool isSkySubtracted)
    {
        double subtracted = isSkySubtracted ? 1.5 * Sky : 0;
        Volume image = isSkySubtracted ? Field.Light.WithGaussian(Noise).Map(value => value - subtracted) : Observed;
        Restoration restored = Restorer.Restore(image, OnlyThePsf);
        Volume result = restored.Image.Map(value => value + subtracted);
        Assert.Equal(Prior.Stars, restored.Settings.Prior);
        Assert.Empty(restored.Warnings);
        foreach (IGrouping<double, TrueStar> stars in Field.Stars.GroupBy(star => star.Flux))
        {
            Assert.InRange(stars.Average(star => Field.Measure(result, star).Found.Flux) / stars.Key, 0.95, 1.05);
        }

        Assert.All(Field.Stars.Where(star => star.Flux >= 1e4), star => Assert.InRange(Miss(result, star), 0, 0.1));
        Assert.InRange(Field.SkyError(result), 0, Noise / 3);
        Assert.InRange(Field.DeepestRing(result), -1.5 * Noise, 0);
    }

    [Fact]
    public void APsfThatIsATenthTooWideDigsNoRingsAndKeepsBrightFluxes()
    {
        Volume result = Restorer.Restore(Observed, new() { Psf = StarField.OfWidth(1.1 * StarField.Fwhm) }).Image;
        Assert.InRange(Field.DeepestRing(result), -3 * Noise, 0);
        Assert.InRange(Field.Measure(result, Field.Stars[^1]).Found.Flux, 0.97e6, 1.03e6);
    }

    [Fact]
    public void SaturatedStarsGetTheirFluxesAndPlacesFromTheirWings()
    {
        const double Ceiling = 3000;
        Volume result = Restorer.Restore(Observed.Map(count => Math.Min(count, Ceiling)), OnlyThePsf with { Saturation = Ceiling }).Image;
        Assert.All(Field.Stars[^5..], star =>
        {
            Assert.InRange(Field.Measure(result, star).Found.Flux / star.Flux, 0.92, 1.05);
            Assert.InRange(Miss(result, star), 0, 0.15);
        });
    }

    [Fact]
    public void APsfThatIsFarTooWideGetsAWarning() => Assert.Contains(
        Restorer.Restore(Observed, new() { Psf = StarField.OfWidth(1.5 * StarField.Fwhm), Gain = 1 }).Warnings,
        warning => warning.Contains("does not seem to fit", StringComparison.Ordinal));

    [Fact]
    public void APsfThatIsOffCentreMovesTheStarsBack()
    {
        Volume psf = StarField.Psf;
        Volume shifted = Scenes.From(psf.Shape, (_, y, x) => x < 3 ? 0 : psf[0, y, x - 3]);
        Volume result = Restorer.Restore(Observed, new() { Psf = shifted }).Image;
        TrueStar star = Field.Stars[^1];
        Assert.InRange(Miss(result, star with { X = star.X - 3 }), 0, 0.1);
    }

    [Theory]
    [InlineData(1.6)]
    [InlineData(2.5)]
    public void StarsComeOutAtTheWidthThatIsAskedFor(double fwhm)
    {
        Volume result = Restorer.Restore(Observed, OnlyThePsf with { Resolution = fwhm }).Image;
        Assert.All(Field.Stars[^5..], star =>
        {
            Assert.InRange(Field.Measure(result, star, radius: 4.5).Width / fwhm, 0.92, 1.15);
            Assert.InRange(Miss(result, star), 0, 0.05);
        });
    }

    [Fact]
    public void NoiseAloneMakesNearlyNoStars()
    {
        Volume noise = Scenes.From(new(500, 500), (_, _, _) => 50).WithPoisson();
        Recipe recipe = Tuner.Survey(Scene.Of(new(noise)), OnlyThePsf).Recipe;
        Assert.InRange(new StarFinder(recipe, new(recipe.Options.Psf!), noise).Find().Count, 0, 12);
    }

    [Fact]
    public void EdgesLinesAndDarkSpotsAreNoStarField()
    {
        Volume lines = Scenes.From(new(96, 96), (_, y, x) => (x + y / 3) % 40 == 0 ? 3000 : 100).Blurred(Psf.Gaussian(1.3));
        Volume darkSpots = Field.Light.Map(value => Math.Max(100, 5000 - value));
        foreach (Volume scene in (Volume[])[Scenes.Shapes(96).Blurred(Psf.Gaussian(1.3)), lines, darkSpots])
        {
            (Recipe recipe, InputImages[] sample) = Tuner.Survey(Scene.Of(new(scene.WithGaussian(3))), OnlyThePsf);
            Assert.False(new StarCensus(recipe, sample).IsStarField);
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(10)]
    [InlineData(20)]
    public void DimFibresAreNoStarField(double photons)
    {
        Volume fibres = Scenes.From(new(160, 160), (_, y, x) =>
            photons * (0.1 + Math.Exp(-40 * Math.Pow(Math.Sin(x / 9.0) + Math.Sin(y / 11.0 + x / 23.0), 2))));
        (Recipe recipe, InputImages[] sample) = Tuner.Survey(Scene.Of(new(fibres.Blurred(Exposures.Blur).Shot())), CameraOptions);
        Assert.False(new StarCensus(recipe, sample).IsStarField);
    }

    [Fact]
    public void FaintSpotsOnAnEvenGroundAreStarsAndNoSpeckle() => Assert.All(Enumerable.Range(1, 24), seed =>
    {
        Volume psf = Psf.Gaussian(1);
        Volume spots = Scenes.From(new(192, 192), (_, y, x) => y % 41 == 20 && x % 41 == 20 ? 300 : 40);
        (Recipe recipe, InputImages[] sample) = Tuner.Survey(Scene.Of(new(spots.Blurred(psf).Shot(seed))), CameraOptions with { Psf = psf });
        Assert.NotEqual(NoiseModel.Gamma, recipe.Noise.Model);
        Assert.True(new StarCensus(recipe, sample).IsStarField);
    });

    [Fact]
    public void ADarkLineOnALightGroundGetsNoFloor()
    {
        Volume truth = Scenes.From(new(128, 128), (_, y, x) => Math.Abs(0.3 * y + 40 - x) < 2 ? 40 : 225);
        Volume observed = truth.Blurred(Psf.Gaussian(1.2)).WithGaussian(2);
        Restoration restored = Restorer.Restore(observed, new() { Psf = Psf.Gaussian(1.2) });
        Assert.Null(restored.Settings.Floor);
        Assert.InRange(Scenes.Gain(restored.Image, observed, truth), 2, 30);
    }

    [SkippableTheory]
    [InlineData("opencl")]
    [InlineData("cuda")]
    public void DevicesAgreeWithTheCpu(string backend)
    {
        Volume image = new StarField([1e3, 1e5], across: 2, Sky).Light.WithPoisson();
        RestoreOptions options = OnlyThePsf with { Gain = 1, Prior = Prior.Stars, Weight = 0.5, Solver = new() { Iterations = 12 } };
        float[] expected = Restorer.Restore(image, options).Image.Pixels;
        Naive.AssertNear(expected.Wide(), Restorer.Restore(image, options, TestBackends.Get(backend)).Image.Pixels, 1e-3);
    }

    [Fact]
    public void WhatStarsCannotBeRestoredFromIsRefused()
    {
        static string Refusal(Volume image, RestoreOptions options) =>
            Assert.Throws<InvalidInputException>(() => Restorer.Restore(image, options)).Message;
        Assert.Contains("--psf", Refusal(Observed, new() { Resolution = 2 }), StringComparison.Ordinal);
        Assert.Contains("pixels", Refusal(Observed, OnlyThePsf with { Resolution = 0.5 }), StringComparison.Ordinal);
        Assert.Contains("2-D", Refusal(new(new(4, 30, 30)), OnlyThePsf with { Prior = Prior.Stars }), StringComparison.Ordinal);
        Assert.Contains("multiplicative", Refusal(Observed, OnlyThePsf with { Prior = Prior.Stars, Solver = new() { Method = "ppxa" } }));
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.4)]
    [InlineData(6)]
    public void TheHostsGaussianHasTheVarianceThatIsAskedFor(double variance)
    {
        const int Middle = 10;
        var point = new Volume(new(2 * Middle + 1, 2 * Middle + 1, 2 * Middle + 1)) { [Middle, Middle, Middle] = 1 };
        GaussianFilter.Apply(point, GaussianFilter.Taps(variance));
        GaussianFilter.ApplyAlongZ(point, GaussianFilter.Taps(2 * variance / 3));
        double Moment(Func<int, int, int, int> along) => Scenes.From(point.Shape, (z, y, x) => point[z, y, x] * Math.Pow(along(z, y, x) - Middle, 2)).Flux();
        Assert.Equal(1, point.Flux(), 1e-5);
        Assert.Equal(2 * variance / 3, Moment((z, _, _) => z), 1e-4);
        Assert.Equal(variance, Moment((_, y, _) => y), 1e-4);
        Assert.Equal(variance, Moment((_, _, x) => x), 1e-4);
    }

    private static double Miss(Volume result, TrueStar star)
    {
        TrueStar found = Field.Measure(result, star).Found;
        return double.Hypot(found.Y - star.Y, found.X - star.X);
    }
}
