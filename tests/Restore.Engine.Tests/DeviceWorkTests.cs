using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Imaging.Tuning;

namespace Restore.Engine.Tests;

/// <summary>Budgets for an iteration on a stack, for each cell of its grid, as the PTX interpreter counts them.</summary>
[Collection(TestBackends.Collection)]
public class DeviceWorkTests(Xunit.Abstractions.ITestOutputHelper output)
{
    [SkippableTheory]
    [InlineData("richardson-lucy", Prior.None, 8, 82, 4.5)]
    [InlineData("multiplicative", Prior.Smooth, 9, 120, 5.5)]
    [InlineData("ppxa", Prior.TvHessian, 9, 270, 6.5)]
    public void AnIterationKeepsToItsBudget(string method, Prior prior, int mostLaunches, double mostBytes, double mostDivisions)
    {
        Backend cuda = TestBackends.Get("cuda");
        var inputs = new InputImages(Scenes.From(new(18, 234, 90), (z, y, x) => 50 + 30 * Math.Sin((z + y + x) / 9.0)).WithPoisson());
        var options = new RestoreOptions
        {
            Psf = Psf.Gaussian(1, 1, 1),
            Gain = 1,
            Prior = prior,
            Weight = prior == Prior.None ? null : 0.01,
            Solver = new() { Method = method, Iterations = 2, Tolerance = 0 },
        };
        Recipe recipe = Tuner.Choose(Scene.Of(inputs), options, cuda, default);
        using var run = new Reconstruction(recipe, inputs, cuda);
        run.Driver.Step();
        DeviceWork work = PtxInterpreter.Measure(run.Driver.Step);

        double cells = recipe.GridFor(inputs.Shape).Count;
        output.WriteLine($"{method}: {work.Launches} launches, {work.GlobalBytes / cells:F0} bytes, {work.ThreadDivisions / cells:F1} divisions");
        Assert.InRange(work.Launches, 1, mostLaunches);
        Assert.InRange(work.GlobalBytes / cells, 1, mostBytes);
        Assert.InRange(work.ThreadDivisions / cells, 0, mostDivisions);
        Assert.Equal(0, work.Copies);
    }
}
