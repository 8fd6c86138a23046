using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tuning;

namespace Restore.Engine.Tests;

public class SpeckleInspectionTests
{
    private static readonly Volume Flat = Scenes.From(new(192, 192), (_, _, _) => 0.1);
    private static readonly Volume Fields = Scenes.From(Flat.Shape, (_, y, x) => 0.02 * Math.Pow(3, y / 96 + 2 * (x / 96)));

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(10, 0, 0)]
    [InlineData(4, 0.75, 0.75)]
    [InlineData(1, 0, 1.5)]
    [InlineData(1, 1.5, 3)]
    public void FindsTheLooksAndTheGrainOfEvenGround(int looks, double widthY, double widthX)
    {
        Recipe recipe = Survey(Flat.WithGrains(looks, widthY, widthX));
        Assert.Equal((NoiseModel.Gamma, Prior.Speckle), (recipe.Noise.Model, recipe.Prior));
        Assert.Empty(recipe.Warnings);
        Assert.Equal(1, recipe.Noise.Looks / looks, 0.15);
        foreach (int lag in (int[])[1, 2, 4])
        {
            Assert.Equal(Math.Pow(SpeckleScenes.FieldCorrelation(widthY, lag), 2), recipe.Noise.Grain!.At(1, lag), 0.08);
            Assert.Equal(Math.Pow(SpeckleScenes.FieldCorrelation(widthX, lag), 2), recipe.Noise.Grain.At(2, lag), 0.08);
        }
    }

    [Fact]
    public void FindsSpeckleThatSlicesShare()
    {
        Volume stack = Scenes.From(new(12, 64, 64), (_, _, _) => 5).WithGrains(1, 0, 0, widthZ: 1);
        Assert.Equal(Math.Pow(SpeckleScenes.FieldCorrelation(1, 1), 2), Survey(stack).Noise.Grain!.At(0, 1), 0.08);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(4, 0.75)]
    public void WarnsUntilTheStorageIsDeclaredRightly(int looks, double width)
    {
        Volume intensity = Fields.WithGrains(looks, width, width);
        Volume amplitude = intensity.Map(value => Math.Round(500 * Math.Sqrt(value))), decibels = intensity.Map(SpeckleScenes.Decibels);
        Assert.Contains("Add --amplitude", Assert.Single(Survey(amplitude).Warnings));
        Assert.Contains("Add --decibels", Assert.Single(Survey(decibels).Warnings));
        Assert.Contains("Add --decibels", Assert.Single(Survey(decibels.Map(level => Math.Round(level + 60))).Warnings));
        Assert.Contains("Leave out --decibels", Assert.Single(Survey(intensity, new() { Decibels = true }).Warnings));
        Assert.Contains("Leave out --amplitude", Assert.Single(Survey(intensity, new() { Amplitude = true }).Warnings));
        Assert.Empty(Survey(intensity).Warnings);
        Assert.Empty(Survey(amplitude, new() { Amplitude = true }).Warnings);
        Assert.Empty(Survey(decibels, new() { Decibels = true }).Warnings);
        Assert.Empty(Survey(decibels, new() { Noise = NoiseModel.Gaussian }).Warnings);
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(1)]
    [InlineData(4)]
    public void CamerasRaiseNoAlarm(double strength)
    {
        Volume picture = Scenes.Shapes(192);
        Volume stars = Scenes.From(Flat.Shape, (_, y, x) => 300 * Math.Exp(-(Math.Pow(y % 37 - 9, 2) + Math.Pow(x % 41 - 20, 2)) / 4));
        Volume[] images =
        [
            picture.Map(light => light / 10 / strength).WithPoisson(),
            picture.Map(light => light / 2).WithGaussian(strength + 1),
            stars.WithGaussian(strength + 1),
            stars.Map(light => light + 4 * strength).WithPoisson(),
        ];
        Assert.All(images.Select(image => Survey(image)), recipe =>
        {
            Assert.NotEqual(NoiseModel.Gamma, recipe.Noise.Model);
            Assert.DoesNotContain(recipe.Warnings, warning => warning.Contains("speckle", StringComparison.Ordinal));
        });
    }

    [Fact]
    public void WarnsOfLooksThatAreFarOff() =>
        Assert.Contains(", and not 1.", Assert.Single(Survey(Flat.WithSpeckle(9), new() { Looks = 1 }).Warnings));

    [Fact]
    public void ANamedPriorKeepsTheNoiseOfItsBlocks()
    {
        Recipe recipe = Survey(Fields.WithGrains(4, 0.75, 0.75), new() { Noise = NoiseModel.Gamma, Prior = Prior.Collaborative });
        Assert.Equal(Prior.Collaborative, recipe.Prior);
        Assert.Null(recipe.Noise.Grain);
    }

    private static Recipe Survey(Volume image, RestoreOptions? options = null) => Tuner.Survey(Scene.Of(new(image)), options ?? new()).Recipe;
}
