using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Tests;

[Collection(TestBackends.Collection)]
public class RestorerTests
{
    private static readonly Volume Blur = Psf.Gaussian(1.5), Truth = Scenes.Shapes(96), Soft = Truth.Blurred(Blur), Counts = Soft.WithPoisson();
    private static readonly RestoreOptions Periodic = new() { Psf = Blur, Boundary = Boundary.Periodic };

    public static TheoryData<Prior> Priors => [.. Enum.GetValues<Prior>().Except([Prior.L1, Prior.Speckle])];

    [Theory]
    [InlineData(NoiseModel.Poisson, true, 3.5)]
    [InlineData(NoiseModel.Poisson, false, 8.5)]
    [InlineData(NoiseModel.Gamma, true, 7.5)]
    [InlineData(NoiseModel.Gamma, false, 8.5)]
    [InlineData(NoiseModel.Gaussian, true, 3.5)]
    [InlineData(NoiseModel.Gaussian, false, 8.5)]
    public void WithOnlyThePsfThePictureImprovesAndKeepsItsFlux(NoiseModel model, bool blurred, double decibels)
    {
        Volume mean = blurred ? Soft : Truth;
        Volume observed = model == NoiseModel.Poisson ? mean.WithPoisson() : model == NoiseModel.Gamma ? mean.WithSpeckle(8) : mean.WithGaussian(8);
        Restoration result = Restore(observed, Periodic with { Psf = blurred ? Blur : null });
        Assert.Equal(model, result.Noise.Model);
        Assert.InRange(Scenes.Gain(result.Image, observed, Truth), decibels, 100);
        Assert.Equal(1, result.Image.Flux() / observed.Flux(), 0.01);
    }

    [Theory]
    [MemberData(nameof(Priors))]
    public void EveryPriorFindsAWeightThatDoesNoHarm(Prior prior) =>
        Assert.InRange(Scenes.Gain(Restore(Counts, Periodic with { Prior = prior }).Image, Counts, Truth), prior is Prior.L2 or Prior.Entropy ? -6 : 1, 100);

    [Fact]
    public void TheAutomaticWeightIsNearTheBest()
    {
        double Gain(double strength) => Scenes.Gain(Restore(Counts, Periodic with { Prior = Prior.TvHessian, Strength = strength }).Image, Counts, Truth);
        Assert.InRange(((double[])[0.25, 0.5, 2, 4]).Max(Gain) - Gain(1), -10, 0.3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    public void TheSettingsRepeatTheResultExactly(double unknownOffset)
    {
        Volume observed = Counts.Map(count => count + unknownOffset);
        Restoration first = Restore(observed, new() { Psf = Blur });
        Assert.Equal(first.Image.Pixels, Restore(observed, first.Settings).Image.Pixels);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e9)]
    public void UnitsDoNotMatter(double unit) =>
        Naive.AssertNear(Restore(Counts, Periodic).Image.Pixels.Wide(), Restore(Counts.Map(value => value * unit), Periodic).Image.Map(value => value / unit).Pixels, 2e-3);

    [Fact]
    public void TheNumberOfThreadsDoesNotMatter()
    {
        using Backend one = Backend.Open("cpu", 1), three = Backend.Open("cpu", 3);
        Assert.Equal(Restorer.Restore(Counts, Periodic, one).Image.Pixels, Restorer.Restore(Counts, Periodic, three).Image.Pixels);
    }

    [Theory]
    [InlineData(1, 31, 37)]
    [InlineData(7, 12, 11)]
    public void RichardsonLucyTakesTheTextbookSteps(int depth, int height, int width)
    {
        Shape shape = new(depth, height, width);
        Volume y = Scenes.Random(shape, 1, 0, 100), psf = PsfGrid.Normalise(Scenes.Random(new(Math.Min(depth, 2), 4, 6), 2, 0));
        double[] x = [.. y.Pixels.Select(_ => y.Flux() / shape.Count)];
        for (int n = 0; n < 5; n++)
        {
            double[] ratio = [.. Naive.Convolve(x, shape, psf.Pixels, psf.Shape).Select((mean, i) => y.Pixels[i] / (mean + 3))];
            x = [.. Naive.Convolve(ratio, shape, psf.Pixels, psf.Shape, adjoint: true).Select((factor, i) => factor * x[i])];
        }

        RestoreOptions options = Periodic with { Psf = psf, Gain = 1, Background = 3, StartImage = y.Map(_ => y.Flux() / shape.Count) };
        Naive.AssertNear(x, Restore(y, options with { Solver = new() { Method = "richardson-lucy", Iterations = 5, Tolerance = 0 } }).Image.Pixels, 1e-5);
    }

    [Fact]
    public void AGivenWeightAndStepAreInTheInputsUnits()
    {
        // With no blur, (x - y)^2 / (2 sigma^2) + w x^2 is least at y / (1 + 2 w sigma^2).
        var options = new RestoreOptions { Sigma = 5, Prior = Prior.L2, Weight = 0.01, Solver = new() { Iterations = 300, Tolerance = 0 } };
        Naive.AssertNear(Truth.Map(y => y / 1.5).Pixels.Wide(), Restore(Truth, options).Image.Pixels, 1e-4);
        Naive.AssertNear(Truth.Map(y => y - 0.2 * 25).Pixels.Wide(), Restore(Truth, options with { Prior = Prior.L1, Weight = 0.2 }).Image.Pixels, 1e-4);
        RestoreOptions tooLong = options with { Solver = new() { Method = "forward-backward", Step = 40 } };
        Assert.Contains("below 33.3333", Assert.Throws<InvalidInputException>(() => Restore(Truth, tooLong)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AFloorDoesNotMoveTheCentreOfANorm()
    {
        Volume signed = Truth.Map(y => y - 80);
        var options = new RestoreOptions { Sigma = 5, Floor = -200, Prior = Prior.L2, Weight = 0.01, Solver = new() { Iterations = 300, Tolerance = 0 } };
        Naive.AssertNear(signed.Map(y => y / 1.5).Pixels.Wide(), Restore(signed, options).Image.Pixels, 1e-4);
        Naive.AssertNear(signed.Map(y => y - Math.Clamp(y, -5, 5)).Pixels.Wide(), Restore(signed, options with { Prior = Prior.L1, Weight = 0.2 }).Image.Pixels, 1e-4);
    }

    [Fact]
    public void EdgesDoNotRing()
    {
        Volume ramp = Scenes.From(new(60, 70), (_, y, x) => 100 + 5 * y + 8 * x), observed = ramp.WithGaussian(2);
        Volume result = Restore(observed, new() { Psf = Psf.Box(new(9, 9)) }).Image;
        Assert.InRange(result.Pixels.Zip(ramp.Pixels, (a, b) => Math.Abs(a - b)).Max(), 0, 20);
    }

    [Fact]
    public void GapsStayGapsUnlessTheyAreToBeFilled()
    {
        Volume holed = Scenes.From(Counts.Shape, (_, y, x) => y is >= 20 and < 24 && x is >= 24 and < 28 ? double.NaN : Counts[0, y, x]);
        Assert.Equal(holed.Pixels.Select(float.IsNaN), Restore(holed, Periodic).Image.Pixels.Select(float.IsNaN));
        Assert.Equal(Truth[0, 22, 26], Restore(holed, Periodic with { FillGaps = true }).Image[0, 22, 26], 10.0);
    }

    [Fact]
    public void ASaturatedStarGetsItsFluxBackFromItsWings()
    {
        Volume star = Scenes.From(new(48, 48), (_, y, x) => (y, x) == (24, 24) ? 2e5 : 30).Blurred(Blur).WithPoisson().Map(count => Math.Min(count, 1000));
        Volume result = Restore(star, Periodic with { Noise = NoiseModel.Poisson, Saturation = 1000 }).Image;
        Assert.Equal(1, (result.Flux() - 30 * 48 * 48) / 2e5, 0.1);
    }

    [Fact]
    public void ASubtractedSkyGainsNoFlux()
    {
        Volume galaxy = Scenes.From(Truth.Shape, (_, y, x) => 40 * Math.Exp(-double.Hypot(y - 48, x - 48) / 6)), observed = galaxy.WithGaussian(5);
        Assert.Equal(1, Restore(observed, new() { Psf = Blur }).Image.Flux() / observed.Flux(), 0.03);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1000)]
    public void BrightStarsDigNoMoatsInTheSky(double unknownOffset)
    {
        Volume observed = Scenes.From(Truth.Shape, (_, y, x) => 100 + (y % 30 == 17 && x % 30 == 11 ? 3e2 * y : 0)).Blurred(Blur).WithPoisson().Map(count => count + unknownOffset);
        Restoration result = Restore(observed, new() { Psf = Blur });
        Assert.NotEqual(NoiseModel.Gamma, result.Noise.Model);
        Assert.InRange(result.Image.Pixels.Min() - unknownOffset, 85, 100);
        Assert.Equal(result.Image.Pixels, Restore(observed, result.Settings).Image.Pixels);
    }

    [Fact]
    public void AHotPixelIsLeftOutAndNamed()
    {
        Restoration result = Restore(Scenes.From(Counts.Shape, (_, y, x) => (y, x) == (40, 50) ? 65535 : Counts[0, y, x]), Periodic);
        Naive.AssertNear(Restore(Counts, Periodic).Image.Pixels.Wide(), result.Image.Pixels, 0.02);
        Assert.StartsWith("1 single", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void APointScattererKeepsItsValue()
    {
        Volume observed = Scenes.From(Truth.Shape, (_, y, x) => Truth[0, y, x] * ((y, x) == (40, 50) ? 100 : 1)).WithSpeckle(4);
        Assert.Equal(observed[0, 40, 50], Restore(observed, new()).Image[0, 40, 50]);
    }

    [Fact]
    public void InSpeckleBrightObjectsDoNotBrightenTheGround()
    {
        Volume town = Scenes.From(Truth.Shape, (_, y, x) => y % 24 < 3 && x % 24 < 3 ? 400 : 10), observed = town.WithSpeckle(2);
        Volume result = Restore(observed, new() { Looks = 2 }).Image;
        double Ground(Volume image) => image.Pixels.Where((_, i) => i / 96 % 24 is > 6 and < 20 || i % 24 is > 6 and < 20).Average();
        Assert.Equal(1, Ground(result) / Ground(observed), 0.025);
    }

    [Fact]
    public void ASmallRegionThatIsReallyNegativeStaysSo()
    {
        Volume signed = Scenes.From(Truth.Shape, (_, y, x) => y < 16 && x < 16 ? -200 : Truth[0, y, x]);
        Assert.Equal(-200, Restore(signed.WithGaussian(4), new()).Image[0, 8, 8], 4.0);
    }

    [Fact]
    public void RichardsonLucyDoesNotClipTheNoiseUnderAnOffset()
    {
        Volume observed = Truth.Map(_ => 101).WithGaussian(10);
        Assert.InRange(Restore(observed, Periodic with { Offset = 100, Sigma = 10, Prior = Prior.None }).Image.Pixels.Average(), 0.5, 1.5);
    }

    [Fact]
    public void ABackgroundAboveEveryPixelIsRefused() =>
        Assert.Contains("--background", Assert.Throws<InvalidInputException>(() => Restore(Counts, Periodic with { Background = 5000 })).Message, StringComparison.Ordinal);

    [Fact]
    public void OffsetAndBackgroundAreTakenOut()
    {
        Volume glow = Scenes.From(Truth.Shape, (_, y, _) => y / 2.0);
        Volume observed = new Volume(Truth.Shape, [.. Soft.Pixels.Zip(glow.Pixels, (a, b) => a + b + 10)]).WithPoisson(2).Map(value => value + 500);
        Volume result = Restore(observed, Periodic with { Offset = 500, Background = 10, BackgroundImage = glow }).Image;
        Assert.Equal(1, result.Flux() / Truth.Flux(), 0.01);
    }

    [Fact]
    public void AnAmplitudeGivesTheRootOfTheRestoredIntensity()
    {
        Volume intensity = Truth.WithSpeckle(1);
        Volume expected = Restore(intensity, new() { Noise = NoiseModel.Gamma }).Image.Map(Math.Sqrt);
        Volume result = Restore(intensity.Map(Math.Sqrt), new() { Amplitude = true }).Image;
        Naive.AssertNear(expected.Pixels.Wide(), result.Pixels, 1e-3);
        Assert.True(result.Pixels.Min() > 0);
    }

    [Fact]
    public void CorrelatedNoiseIsStillRemoved()
    {
        Volume noise = Truth.Map(_ => 0).WithGaussian(30).Blurred(Psf.Gaussian(0.6));
        Volume observed = new(Truth.Shape, [.. Truth.Pixels.Zip(noise.Pixels, (a, b) => a + b)]);
        Assert.InRange(Scenes.Gain(Restore(observed, new()).Image, observed, Truth), 7, 100);
    }

    [Fact]
    public void WidelySpacedSlicesAreSmoothedTogetherLess()
    {
        var exact = new SolverOptions { Iterations = 1000, Tolerance = 0 };
        Volume layers = Scenes.From(new(8, 16, 16), (z, _, _) => 100 + 20 * (z % 2));
        double Contrast(double spacing) => Restore(layers, new() { Sigma = 10, Prior = Prior.Tv, Weight = 0.04, Voxel = new(spacing, 100, 100), Solver = exact }).Image is var x ? x[3, 8, 8] - x[4, 8, 8] : 0;

        // Each slice moves toward its two neighbours by 2 weight sigma^2 / spacing.
        Assert.Equal(20 - 16, Contrast(100), 0.5);
        Assert.Equal(20 - 4, Contrast(400), 0.5);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1, 1, 40)]
    [InlineData(1, 40, 1)]
    [InlineData(1, 5, 7)]
    [InlineData(2, 17, 3)]
    public void TinyBlackAndEmptyImagesGiveFiniteResults(int depth, int height, int width)
    {
        Volume noisy = Scenes.Random(new(depth, height, width), 1, 0, 9).Map(Math.Floor);
        foreach (Volume image in (Volume[])[noisy, noisy.Map(_ => 0), noisy.Map(_ => 7), noisy.Map(_ => double.NaN)])
        {
            foreach (NoiseModel? model in (NoiseModel?[])[null, .. Enum.GetValues<NoiseModel>()])
            {
                Assert.Equal(image.Pixels.Select(float.IsFinite), Restore(image, new() { Psf = Blur, Noise = model }).Image.Pixels.Select(float.IsFinite));
            }
        }
    }

    [Fact]
    public void TheInputIsNotChangedAndCancellationEndsTheRun()
    {
        float[] before = [.. Counts.Pixels];
        Assert.Throws<OperationCanceledException>(() => Restorer.Restore(Counts, Periodic, cancellation: new(canceled: true)));
        Restore(Counts, Periodic);
        Assert.Equal(before, Counts.Pixels);
    }

    private static Restoration Restore(Volume image, RestoreOptions options) => Restorer.Restore(image, options, TestBackends.Get("cpu"));
}
