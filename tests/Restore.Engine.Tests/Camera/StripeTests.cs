using Restore.Engine.Imaging;
using static Restore.Engine.Tests.Exposures;

namespace Restore.Engine.Tests;

public class StripeTests
{
    private static readonly Volume Offsets = new Volume(new(8, 160)).WithGaussian(6, seed: 5);

    [Fact]
    public void StripesGoAndALineAndAnEdgeAlongTheAxesStay()
    {
        Volume clean = Ridges(new(160, 160)).Changed((_, y, x, light) => light / 2 + (y == 60 ? 80 : 0) + (x > 100 ? 60 : 0)).Shot();
        Volume striped = clean.Changed((_, y, x, value) => value + Offsets[0, 0, y] + Offsets[0, 1, x]);
        Recipe recipe = Survey(striped);
        Assert.Equal(StripeRemoval.Both, recipe.Options.Stripes);

        Volume corrected = Corrected(recipe, striped, Region.All(striped.Shape));
        Assert.InRange(Error(corrected, clean) / Error(striped, clean), 0, 0.4);
        Assert.Equal(Row(striped, 60), Row(corrected, 60), 4.0);
        Assert.False(Survey(striped, new() { Stripes = StripeRemoval.None }).Faults.HasOffsets);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void APartOfAStackIsCorrectedAsInTheWhole(bool areFixed)
    {
        Volume clean = Ridges(new(8, 64, 96)).Shot(), striped = clean.Changed((z, y, _, value) => value + Offsets[0, areFixed ? 0 : z, y]);
        Recipe recipe = Survey(striped);
        Assert.Equal(areFixed, recipe.Faults.Rows?.IsFixed);
        Assert.Null(recipe.Faults.Columns);

        var part = new Region(2, 10, 30, new(3, 20, 40));
        Volume whole = Corrected(recipe, striped, Region.All(striped.Shape));
        Assert.InRange(Error(whole, clean) / Error(striped, clean), 0, 0.55);
        Assert.Equal(whole.Crop(part).Pixels, Corrected(Survey(striped), striped, part).Pixels);
    }

    [Fact]
    public void GridsBarsAndMosaicsAreThePicture()
    {
        Func<int, int, int, double>[] scenes =
        [
            (_, _, _) => 20,
            (_, y, x) => y % 4 == 0 || x % 8 == 0 ? 50 : 20,
            (_, _, x) => Offsets[0, 2, x] > 0 ? 120 : 20,
            (_, y, _) => 60 + 2 * (Offsets[0, 3, y / 2] + Offsets[0, 3, (y + 1) / 2]),
            (_, y, x) => 100 - 30 * (y % 2) - 30 * (x % 2),
        ];
        Assert.All(scenes, scene => Assert.Null(Survey(Scenes.From(new(160, 160), scene).Shot()).Options.Stripes));
    }

    private static Volume Corrected(Recipe recipe, Volume image, Region part) => recipe.Faults.WithoutOffsets(new(image.Crop(part)), 0, part).Pixels;

    private static double Row(Volume image, int y) => image.Row(0, y).ToArray().Average();
}
