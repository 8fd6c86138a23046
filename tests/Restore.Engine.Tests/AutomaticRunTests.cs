using Restore.Engine.Operators;
using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Tests;

/// <summary>What a run with only the PSF chooses, keeps and says.</summary>
[Collection(TestBackends.Collection)]
public class AutomaticRunTests
{
    private static readonly Shape Stack = new(16, 48, 48);
    private static readonly Volume Hazy = Psf.Widefield(new(1.3, 520, 1.515), new(250, 100, 100), new(15, 25, 25)), Compact = Psf.Gaussian(1, 1, 1);

    // Three rows of spots, each four times as bright as the last, on an even background.
    private static readonly Volume Spots = Scenes.From(Stack, (z, y, x) => 50 + (z == 8 && y % 16 == 8 && x % 16 == 8 ? SpotFlux(y) : 0));
    private static readonly Volume Ball = Scenes.From(Stack, (z, y, x) => double.Hypot(2.5 * (z - 8), double.Hypot(y - 24, x - 24)) < 12 ? 400 : 5);

    [Fact]
    public void HazeIsRemovedByTheMultiplicativeMethodAndItsSettingsRepeatIt()
    {
        Volume observed = Seen(Ball, Hazy).WithPoisson(2).Map(count => count + 100);
        Restoration result = Restore(observed, new() { Psf = Hazy });
        Assert.Equal("multiplicative", result.Settings.Solver.Method);
        Assert.InRange(Scenes.Gain(result.Image, observed, Ball.Map(value => value + 100)), 6, 100);
        Assert.Empty(result.Warnings);
        Assert.Equal(result.Image.Pixels, Restore(observed, result.Settings).Image.Pixels);
    }

    [Fact]
    public void ADimSmoothSpecimenUnderACompactPsfGoesToPpxaWhichIsBetterThere()
    {
        Volume truth = Scenes.From(Stack, (z, y, x) => 8 + 4 * Math.Sin(z / 4.0 + y / 9.0) * Math.Cos(x / 8.0)), observed = Seen(truth, Compact).WithPoisson();
        Restoration chosen = Restore(observed, new() { Psf = Compact }), other = Restore(observed, new() { Psf = Compact, Prior = Prior.Smooth });
        Assert.Equal("ppxa", chosen.Settings.Solver.Method);
        Assert.InRange(Scenes.Gain(chosen.Image, other.Image, truth), 1, 100);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SpotsKeepTheirRatiosAndDigNoMoats(bool isHazy)
    {
        Volume psf = isHazy ? Hazy : Compact, result = Restore(Seen(Spots, psf).WithPoisson(), new() { Psf = psf }).Image;
        foreach (int y in (int[])[8, 24, 40])
        {
            Volume around = result.Crop(new(5, y - 3, 21, new(7, 7, 7)));
            Assert.Equal(1, (around.Flux() - 50 * around.Shape.Count) / SpotFlux(y), 0.12);
        }

        Assert.InRange(result.Pixels.Min(), 35, 50);
    }

    [Fact]
    public void BrightDataUnderAPsfAFewPercentOffDoesNotCollapseTheWeight()
    {
        Volume truth = Scenes.Shapes(96).Map(value => 100 * value), observed = truth.Blurred(Psf.Gaussian(1.5)).WithGaussian(20);
        var options = new RestoreOptions { Boundary = Boundary.Periodic, Prior = Prior.Adaptive };
        double Weight(double width) => Restore(observed, options with { Psf = Psf.Gaussian(width) }).Settings.Weight!.Value;
        Assert.InRange(Weight(1.6) / Weight(1.5), 0.25, 20);
    }

    [Theory]
    [InlineData(1.55, false)]
    [InlineData(4, true)]
    public void APsfThatDoesNotFitIsNamed(double width, bool isNamed)
    {
        Volume observed = Scenes.From(new(96, 96), (_, y, x) => y % 16 < 2 || x % 24 < 2 ? 2000 : 20).Blurred(Psf.Gaussian(1.5)).WithPoisson();
        Assert.Equal(isNamed, Restore(observed, new() { Psf = Psf.Gaussian(width) }).Warnings.Any(warning => warning.Contains("PSF does not", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(5, true)]
    [InlineData(1000, false)]
    public void ARunThatEndsAtItsCapSaysSo(int cap, bool isNamed)
    {
        Restoration result = Restore(Scenes.Shapes(48).WithPoisson(), new() { Prior = Prior.Tv, Weight = 0.1, Solver = new() { Iterations = cap } });
        Assert.Equal(isNamed, result.Warnings.Any(warning => warning.Contains($"cap of {cap}", StringComparison.Ordinal)));
    }

    [Fact]
    public void TheStopIsACountThatTilesCanShareUnlessTheStepsAreGiven()
    {
        Volume observed = Scenes.Shapes(48).WithPoisson();
        Assert.Equal(0, Restore(observed, new()).Settings.Solver.Tolerance);
        Assert.Equal(StopReason.Tolerance, Restore(observed, new() { Solver = new() { Relaxation = 0.5 } }).Stop);
    }

    [Fact]
    public void ADarkFrameAsTheBackgroundIsTakenOutOnce()
    {
        Volume observed = Seen(Ball, Hazy).WithPoisson().Map(count => count + 100);
        Volume withNumber = Restore(observed, new() { Psf = Hazy, Background = 100 }).Image;
        Naive.AssertNear(withNumber.Pixels.Wide(), Restore(observed, new() { Psf = Hazy, BackgroundImage = observed.Map(_ => 100) }).Image.Pixels, 0.01);
    }

    [Fact]
    public void AnOffsetUnderGaussianNoiseIsGuessedAndKept()
    {
        Volume observed = Seen(Ball, Hazy).WithGaussian(3);
        double GainOver(double offset)
        {
            Volume raised = observed.Map(value => value + offset);
            return Scenes.Gain(Restore(raised, new() { Psf = Hazy, Sigma = 3 }).Image, raised, Ball.Map(value => value + offset));
        }

        Assert.InRange(GainOver(1000) - GainOver(0), -1.5, 1.5);
    }

    [Fact]
    public void BlankSlicesUnderAnOffsetDoNotPutTheDarkLevelOverTheMean()
    {
        Volume counts = Scenes.From(Stack, (_, y, x) => 10 + y + x / 2.0).WithPoisson(20);
        Volume observed = Scenes.From(Stack, (z, y, x) => z < 6 ? 0 : 100 + counts[z, y, x]);
        Restoration result = Restore(observed, new() { Psf = Psf.Gaussian(1), HasPadding = false });
        Assert.InRange(result.Noise.DarkLevel, 0, observed.Pixels.Average());
        Assert.All(result.Image.Pixels, value => Assert.True(float.IsFinite(value)));
    }

    [Fact]
    public void AStarCentredOnAPixelIsNotHot()
    {
        Volume observed = Scenes.From(new(96, 96), (_, y, x) => y % 12 == 6 && x % 12 == 6 && y < 24 ? 5e4 : 20).Blurred(Psf.Gaussian(1)).WithPoisson();
        Assert.DoesNotContain(Restore(observed, new() { Psf = Psf.Gaussian(1) }).Warnings, warning => warning.Contains("hot", StringComparison.Ordinal));
    }

    [Fact]
    public void RenewalsAreRefusedForAPriorThatHasNone() => Assert.Contains(
        "--renewals", Assert.Throws<InvalidInputException>(() => Restore(Ball, new() { Prior = Prior.Tv, Renewals = 1 })).Message, StringComparison.Ordinal);

    private static double SpotFlux(int y) => 20_000 * Math.Pow(4, y / 16);

    /// <summary>By the engine's own blur, since a naive one takes minutes under the hazy PSF.</summary>
    private static Volume Seen(Volume scene, Volume psf)
    {
        using var workspace = new Workspace(TestBackends.Get("cpu"));
        Tensor grid = workspace.Create(Shape.From(axis => scene.Shape[axis] + psf.Shape[axis] + 1));
        Frames.Extend(scene, grid);
        new Blur(psf).Apply(grid, grid);
        return Frames.Read(grid, scene.Shape)[0];
    }

    private static Restoration Restore(Volume image, RestoreOptions options) => Restorer.Restore(image, options, TestBackends.Get("cpu"));
}
