using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Imaging.Tuning;

namespace Restore.Engine.Tests;

public sealed class TileRestorerTests : IDisposable
{
    private readonly Backend backend = Backend.Open("cpu", 1);

    public void Dispose() => backend.Dispose();

    [Theory]
    [InlineData(1, 70, 420, Prior.Collaborative, Boundary.Open, 0)]
    [InlineData(1, 130, 150, Prior.Tv, Boundary.Periodic, 0)]
    [InlineData(1, 200, 210, Prior.None, Boundary.Open, 15)]
    [InlineData(150, 12, 14, Prior.TvHessian, Boundary.Open, 0)]
    [InlineData(8, 30, 330, Prior.Smooth, Boundary.Open, 0)]
    [InlineData(1, 70, 420, Prior.Stars, Boundary.Open, 0)]
    public void TilesAgreeWithTheWhole(int depth, int height, int width, Prior prior, Boundary boundary, double background)
    {
        InputImages image = Spots(new(depth, height, width));
        Recipe recipe = RecipeFor(image, Options(image, prior) with { Boundary = boundary, Background = background });
        Volume whole = Restorer.Apply(recipe, image, backend, default).Image, tiled = InTiles(recipe, image, backend);
        Assert.InRange(whole.Pixels.Zip(tiled.Pixels, (a, b) => Math.Abs(a - b)).Max() / whole.Pixels.Max(), 0, 0.01);
    }

    [Fact]
    public void TheStoppingRuleBecomesACountNearTheWholeImages()
    {
        InputImages image = Spots(new(96, 96));
        Recipe recipe = RecipeFor(image, Options(image, Prior.TvHessian) with { Solver = new() { Tolerance = 2e-4 } });
        SolverOptions solver = TileRestorer.WithFixedStop(recipe, Scene.Of(image), new(80, 80), backend, default).Options.Solver;
        int whole = Restorer.Apply(recipe, image, backend, default).Iterations;
        Assert.Equal(0, solver.Tolerance);
        Assert.InRange(solver.Iterations!.Value, 0.7 * whole, Math.Max(30, 1.3 * whole));
    }

    [Theory]
    [InlineData(1, 200, 300, Prior.Collaborative)]
    [InlineData(1, 200, 300, Prior.None)]
    [InlineData(20, 40, 50, Prior.Adaptive)]
    [InlineData(20, 40, 50, Prior.Smooth)]
    public void ADryRunPredictsTheMemory(int depth, int height, int width, Prior prior)
    {
        InputImages image = Spots(new(depth, height, width));
        Recipe recipe = RecipeFor(image, Options(image, prior));
        long predicted = Footprint.OfRestoring(recipe, Scene.Of(image), backend, default).Bytes(recipe.GridFor(image.Shape));
        backend.PeakBytes = 0;
        Restorer.Apply(recipe, image, backend, default);
        Assert.InRange((double)predicted / backend.PeakBytes, 0.9, 1.3);
    }

    [Fact]
    public void ThePlannerKeepsWithinWhatFits()
    {
        InputImages sample = Spots(new(8, 16, 16));
        Recipe recipe = RecipeFor(sample, Options(sample, Prior.Tv));
        var planner = new TilePlanner(recipe, new(3000, 40_000, 50_000), Halos.Ample(recipe));
        TileLayout layout = planner.Cheapest((_, grid) => grid.Count <= 50_000_000)!;
        Assert.InRange(layout.Grid.Count, 25_000_000, 50_000_000);
        Assert.True(layout.Z.Count > 1);
        Assert.Null(planner.Cheapest((_, grid) => grid.Count <= 1000));
    }

    internal static Volume InTiles(Recipe recipe, InputImages image, Backend backend)
    {
        var tiled = new Volume(image.Shape);
        TileLayout layout = new TilePlanner(recipe, image.Shape, Halos.Ample(recipe)).Cheapest((_, _) => true, shares: 3)!;
        for (int index = 0; index < layout.Count; index++)
        {
            Tile tile = layout[index];
            Volume window = TileRestorer.Apply(recipe, layout, Windows.Read(layout, tile, image.Crop), backend, default).Image;
            Windows.Paste(window.Crop(tile.Core.Within(tile.Window)), tile.Core, tiled, Region.All(image.Shape));
        }

        Assert.True(layout.Count > 1);
        return tiled;
    }

    private static RestoreOptions Options(InputImages image, Prior prior) => new()
    {
        Psf = Psf.Gaussian(image.Shape.Depth > 1 ? 1 : 0, 1.2, 1.2),
        Gain = 1,
        Prior = prior,
        Weight = prior == Prior.None ? null : 0.03,
        Solver = new() { Method = prior == Prior.None ? "richardson-lucy" : null, Iterations = 30, Tolerance = 0 },
    };

    /// <summary>Smooth spots that grow brighter along x, with noise like that of counts.</summary>
    private static InputImages Spots(Shape shape)
    {
        var random = new Random(3);
        return new(new(shape, [.. Enumerable.Range(0, (int)shape.Count).Select(i =>
        {
            (int x, int y, int z) = (i % shape.Width, i / shape.Width % shape.Height, i / shape.Width / shape.Height);
            double light = 20 + (50 + 250.0 * x / shape.Width) * Math.Pow(Math.Sin(x / 5.0 + z / 7.0) * Math.Cos(y / 4.0), 2);
            return (float)Math.Round(light + Math.Sqrt(12 * light) * (random.NextDouble() - 0.5));
        })]));
    }

    private Recipe RecipeFor(InputImages image, RestoreOptions options) => Tuner.Choose(Scene.Of(image), options, backend, default);
}
