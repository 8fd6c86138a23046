using Restore.Engine.Imaging;
using static Restore.Engine.Tests.Exposures;

namespace Restore.Engine.Tests;

[Collection(TestBackends.Collection)]
public class HotPixelTests
{
    private static readonly Volume Clean = Ridges(new(128, 128)).Shot();

    [Theory]
    [InlineData(0.0005, true)]
    [InlineData(0.05, true)]
    [InlineData(0.002, false)]
    [InlineData(0.05, false)]
    public void TheyAreFoundAndTheNoiseIsMeasuredWithoutThem(double share, bool hasPsf)
    {
        var random = new Random(2);
        Volume hot = Clean.Map(value => value + (random.NextDouble() < share ? 300 * Math.Pow(10, random.NextDouble()) : 0));
        var options = new RestoreOptions { Psf = hasPsf ? Blur : null, Offset = Offset };
        Recipe recipe = Survey(hot, options);
        int[] made = [.. Enumerable.Range(0, hot.Pixels.Length).Where(i => hot.Pixels[i] != Clean.Pixels[i])];
        List<int> found = recipe.Faults.HotPixels!.Find(new(hot)).Indices;

        // Four that touch can look just like a spot.
        Assert.InRange(made.Except(found).Count(), 0, made.Length / 400);
        Assert.InRange(found.Except(made).Count(), 0, 2);
        Assert.Equal(1, recipe.Noise.Variance(30) / (2 * 30 + 9), 0.15);
        Assert.Null(Survey(hot, options with { HotPixels = HotPixelRemoval.None }).Faults.HotPixels);
    }

    [Theory]
    [InlineData(0.4, 0)]
    [InlineData(0.4, 0.5)]
    [InlineData(0.4, 1.5)]
    [InlineData(0.7, 1.5)]
    [InlineData(1.5, 1.5)]
    public void NoStarIsTakenForOneHoweverSharpOrBright(double width, double psfWidth)
    {
        // Each lies elsewhere in its pixel, and they span three decades.
        double Star(int y, int x)
        {
            int number = y / 16 * 8 + x / 16;
            double squared = Math.Pow(y % 16 - 8 - number % 4 / 6.0, 2) + Math.Pow(x % 16 - 8 - number % 5 / 8.0, 2);
            return 100 * Math.Pow(1000, number / 63.0) * Math.Exp(-squared / 2 / width / width);
        }

        Volume image = Ridges(new(128, 128)).Changed((_, y, x, light) => light + Star(y, x)).Shot();
        Recipe recipe = Survey(image, new() { Psf = psfWidth > 0 ? Psf.Gaussian(psfWidth) : null });
        Assert.Empty(recipe.Faults.HotPixels?.Find(new(image)).Indices ?? []);
        Assert.Empty(recipe.Warnings);
    }

    [Fact]
    public void PointsOnAnEmptySkyAreKeptAndNamed()
    {
        Volume image = Scenes.From(new(64, 64), (_, y, x) => y % 16 == 8 && x % 16 == 8 ? 1000 : 20).Shot();
        Restoration result = Restored(image, new() { Offset = Offset });
        Assert.Contains("may be hot pixels", Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.InRange(result.Image[0, 8, 8], 300, 1200);
        Assert.InRange(Restored(image, new() { Offset = Offset, HotPixels = HotPixelRemoval.Likely }).Image[0, 8, 8], 15, 25);
    }

    [Fact]
    public void APixelThatIsWarmInEverySliceLosesItsExcess()
    {
        Volume stack = Ridges(new(16, 48, 48)).Map(light => light / 4).Shot();
        Volume warm = stack.Changed((_, y, x, value) => value + (y % 16 == 5 && x % 16 == 7 ? 25 : 0));
        Recipe recipe = Survey(warm, new() { Psf = Blur });
        Assert.Equal(9, recipe.Faults.WarmPixels?.Count);
        Volume corrected = recipe.Faults.WithoutOffsets(new(warm), 0, Region.All(warm.Shape)).Pixels;
        Assert.InRange(Error(corrected, stack) / Error(warm, stack), 0, 0.15);
        Assert.Empty(Survey(stack, new() { Psf = Blur }).Findings);
    }
}
