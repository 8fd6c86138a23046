using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Imaging.Tuning;

namespace Restore.Engine.Tests;

public class BlockSolverTests
{
    private static readonly Shape Picture = new(1101, 1003);

    /// <summary>Blocks find patches across a periodic edge, which the whole picture does not.</summary>
    [Theory]
    [InlineData(Boundary.Open, 1e-3)]
    [InlineData(Boundary.Periodic, 5e-3)]
    public void BlocksAgreeWithTheWholeWhateverTheThreads(Boundary boundary, double tolerance)
    {
        Volume image = Scenes.From(Picture, (_, y, x) => 100 + 60 * Math.Sin(y / 9.0) * Math.Cos(x / 13.0)).WithGaussian(10);
        image[0, 552, 500] = image[0, 30, 900] = 1e5f;
        var options = new RestoreOptions
        {
            Psf = Psf.Gaussian(1.2),
            Sigma = 10,
            Prior = Prior.Collaborative,
            Weight = 0.03,
            Boundary = boundary,
            Solver = new() { Iterations = 20, Tolerance = 0 },
        };
        using Backend one = Backend.Open("cpu", 1), three = Backend.Open("cpu", 3);
        Recipe recipe = Tuner.Choose(Scene.Of(new(image)), options, one, default);
        Assert.NotNull(BlockSolver.LayoutFor(recipe, Picture));

        var inspection = new Inspection();
        Restoration inBlocks = Restorer.Apply(recipe, new(image), three, default, inspection);
        Naive.AssertNear(Restorer.Solve(recipe, new(image), three, default, null).Image.Pixels.Wide(), inBlocks.Image.Pixels, tolerance);
        Naive.AssertNear(Restorer.Apply(recipe, new(image), one, default).Image.Pixels.Wide(), inBlocks.Image.Pixels, 1e-5);
        Assert.StartsWith("2 single", Assert.Single(inBlocks.Warnings), StringComparison.Ordinal);
        Assert.Equal(1, Math.Sqrt(inspection.Residual!.Pixels.Where(float.IsFinite).Average(miss => miss * miss)), 0.05);
    }
}
