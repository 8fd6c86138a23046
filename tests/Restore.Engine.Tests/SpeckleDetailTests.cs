using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Finishing.Details;
using Restore.Engine.Imaging.Speckle;
using Restore.Engine.Imaging.Tuning;
using static Restore.Engine.Tests.SpeckleScenes;

namespace Restore.Engine.Tests;

public sealed class SpeckleDetailTests : IDisposable
{
    private const double Land = 0.1;

    private readonly Backend backend = Backend.Open("cpu", 1);

    public void Dispose() => backend.Dispose();

    [Theory]
    [InlineData(1, 0, 0, 2)]
    [InlineData(4, 0.75, 0.75, 2)]
    [InlineData(16, 0.75, 0.75, 2)]
    [InlineData(4, 1, 2, 4)]
    public void RoadsWallsAndShipsStayAndLandIsSmooth(int looks, double widthY, double widthX, int thickness)
    {
        bool IsRoad(int z, int y, int x) => y >= 30 && y < 30 + thickness;
        bool IsWall(int z, int y, int x) => y > 50 && Math.Abs(x - 20 - 0.3 * y) < thickness / 2.0;
        bool IsShip(int z, int y, int x) => y >= 10 && y < 10 + thickness && x % 32 >= 12 && x % 32 < 12 + 2 * thickness;
        static bool IsField(int z, int y, int x) => y > 50 && x > 90;
        double Truth(int z, int y, int x) => Land * (IsRoad(z, y, x) ? 0.25 : 1) * (IsWall(z, y, x) ? 4 : 1) * (IsShip(z, y, x) ? 16 : 1);
        Volume observed = Scenes.From(new(160, 160), Truth).WithGrains(looks, widthY, widthX);
        Volume result = Restore(observed).Image;
        double Change(Func<int, int, int, bool> where) => Decibels(result.MeanWhere(where) / observed.MeanWhere(where));
        Assert.Equal(0, Change(IsRoad), 1.5);
        Assert.Equal(0, Change(IsWall), 1.5);
        Assert.Equal(0, Change(IsShip), 1.5);
        Assert.Equal(0, Change(IsField), 0.15);
        double level = result.MeanWhere(IsField);
        Assert.InRange(level * level / result.Map(value => Math.Pow(value - level, 2)).MeanWhere(IsField), 100, double.MaxValue);
    }

    [Fact]
    public void GrainySpeckleIsRecognisedUnderANamedPrior()
    {
        Volume observed = Scenes.From(new(160, 160), (_, _, _) => Land).WithGrains(3, 0.75, 0.75);
        Recipe recipe = Exposures.Survey(observed, new() { Prior = Prior.Collaborative });
        Assert.Equal((NoiseModel.Gamma, Prior.Collaborative), (recipe.Noise.Model, recipe.Prior));
    }

    [Fact]
    public void ALineStaysInItsOwnSlices()
    {
        static bool IsRoad(int z, int y, int x) => z is 3 or 4 or 5 && x is 40 or 41;
        Volume result = Restore(Scenes.From(new(9, 96, 80), (z, y, x) => IsRoad(z, y, x) ? Land / 4 : Land).WithGrains(2, 0.75, 0.75)).Image;
        Assert.Equal(-6, Decibels(result.MeanWhere(IsRoad) / Land), 1.2);
        Assert.Equal(0, Decibels(result.MeanWhere((z, _, x) => z is 2 or 6 && x is 40 or 41) / Land), 0.6);
    }

    [Fact]
    public void DecibelsGiveTheResultOfTheirIntensities()
    {
        Volume intensity = Scenes.Shapes(96).WithSpeckle(2);
        intensity[0, 40, 50] = 1e5f;
        intensity[0, 20, 20] = float.NaN;
        Volume decibels = intensity.Map(value => double.IsNaN(value) ? double.NegativeInfinity : Decibels(value));
        Restoration plain = Restore(intensity);
        Volume result = Restore(decibels, plain.Settings with { Decibels = true }).Image;
        Assert.Equal([20 * 96 + 20], Enumerable.Range(0, 96 * 96).Where(index => float.IsNaN(result.Pixels[index])));
        Assert.InRange(result.Pixels.Zip(plain.Image.Pixels, (a, b) => Math.Abs(a - Decibels(b))).Where(double.IsFinite).Average(), 0, 0.002);
        Assert.Equal(50, result[0, 40, 50], 0.001);
    }

    [Fact]
    public void TilesAgreeWithTheWholeAndTheSettingsRepeatIt()
    {
        Volume road = Scenes.From(new(64, 700), (_, y, x) => Math.Abs(y - 10 - x / 16.0) < 1 ? Land / 4 : Land);
        var image = new InputImages(road.WithGrains(4, 0.75, 0.75));
        Recipe recipe = Tuner.Choose(Scene.Of(image), new(), backend, default);
        Volume whole = Restorer.Apply(recipe, image, backend, default).Image, tiled = TileRestorerTests.InTiles(recipe, image, backend);
        Assert.InRange(Naive.Distance(tiled.Pixels, whole.Pixels.Wide()), 0, 0.01);
        Assert.Equal(whole.Pixels, Restore(image.Pixels, recipe.Options).Image.Pixels);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AShapeIsWorthTheSamplesThatItsCovarianceSays(bool isTurned)
    {
        var grain = new SpeckleGrain([[], [0.4, -0.1], [0.7, 0.3, 0.1]]);
        foreach (Template line in Templates.Lines(grain).Where(line => line.Spine.Length == 16 && line.IsTurned == isTurned))
        {
            (int Row, int Column)[] pixels = [.. line.Spine.SelectMany((first, row) => Enumerable.Range(first, 3).Select(column => (row, column)))];
            int along = isTurned ? 2 : 1, across = isTurned ? 1 : 2;
            double covariance = pixels.Sum(a => pixels.Sum(b => grain.At(along, a.Row - b.Row) * grain.At(across, a.Column - b.Column)));
            Assert.Equal(1, line.Samples(3, grain) * covariance / pixels.Length / pixels.Length, 0.03);
        }
    }

    [Theory]
    [InlineData(3, 5)]
    [InlineData(21, 37)]
    public void OpeningIsTheGreatestOfTheLeast(int height, int width)
    {
        Volume Around(Volume image, Func<IEnumerable<float>, float> pick) => Scenes.From(image.Shape, (_, y, x) => pick(
            from row in Enumerable.Range(y - 2, 5)
            from column in Enumerable.Range(x - 3, 7)
            select image[0, Math.Clamp(row, 0, height - 1), Math.Clamp(column, 0, width - 1)]));
        Volume noise = Scenes.Random(new(height, width), seed: 3);
        Volume expected = Around(Around(noise, Enumerable.Min), Enumerable.Max);
        Opening.Apply(noise.Pixels, width, reachY: 2, reachX: 3);
        Assert.Equal(expected.Pixels, noise.Pixels);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1, 1, 300)]
    [InlineData(1, 300, 2)]
    [InlineData(2, 7, 9)]
    public void AnyShapeIsRestored(int depth, int height, int width)
    {
        Volume observed = Scenes.From(new(depth, height, width), (_, _, _) => Land).WithSpeckle(4);
        Assert.Equal(1, Restore(observed, new() { Looks = 4 }).Image.Flux() / observed.Flux(), 0.05);
    }

    private Restoration Restore(Volume image, RestoreOptions? options = null) => Restorer.Restore(image, options, backend);
}
