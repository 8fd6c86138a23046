namespace Restore.Engine.Tests;

/// <summary>A fault that strikes one pixel in millions, or only long lines and large buffers, shows on no small image.</summary>
[Collection(TestBackends.Collection)]
public class RealSizeTests
{
    private static readonly Shape Stack = new(20, 256, 256), Picture = new(1500, 2100);

    public static TheoryData<string> Methods => [.. Solver.Methods];

    [SkippableTheory]
    [MemberData(nameof(Methods))]
    public void OpenClTakesTheCpusStepsOnAStackAndAPicture(string method)
    {
        Skip.IfNot(TestBackends.RunsSlowTests, "Real sizes take minutes; .ci/run tries them.");
        var options = new SolverOptions { Method = method, Iterations = 3, Tolerance = 0 };
        foreach (Problem problem in (Problem[])[SampleProblems.For(method, Stack), SampleProblems.For(method, Picture)])
        {
            float[] On(string backend) => Solver.Solve(problem, options, TestBackends.Get(backend)).Images[0].Pixels;
            Naive.AssertNear(On("cpu").Wide(), On("opencl"), 2e-4);
        }
    }

    [SkippableTheory]
    [InlineData(Prior.Tv)]
    [InlineData(Prior.TvHessian)]
    [InlineData(Prior.Adaptive)]
    [InlineData(Prior.Smooth)]
    public void OpenClRestoresAStackAsTheCpuDoes(Prior prior)
    {
        Skip.IfNot(TestBackends.RunsSlowTests, "Real sizes take minutes; .ci/run tries them.");
        Volume counts = Scenes.From(Stack, (z, y, x) => (z / 5 + y / 24 + x / 40) % 3 == 0 ? 60 : 10).WithPoisson();
        var options = new RestoreOptions { Psf = Psf.Gaussian(1, 1, 1), Gain = 1, Prior = prior, Weight = 0.01, Solver = new() { Iterations = 30, Tolerance = 0 } };
        float[] On(string backend) => Restorer.Restore(counts, options, TestBackends.Get(backend)).Image.Pixels;
        Naive.AssertNear(On("cpu").Wide(), On("opencl"), 1e-3);
    }
}
