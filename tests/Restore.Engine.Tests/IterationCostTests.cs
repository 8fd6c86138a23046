using Restore.Engine.Imaging;
using Restore.Engine.Solving;
using Restore.Kernels.Backends.Ilgpu;

namespace Restore.Engine.Tests;

/// <summary>What an iteration may cost beside its arithmetic: no allocation, and on a device no wait and no transfer.</summary>
[Collection(TestBackends.Collection)]
public class IterationCostTests
{
    public static TheoryData<string> Methods => [.. Solver.Methods];

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnIterationAllocatesNothing(string method)
    {
        using var attempt = new Attempt(ProblemFor(method), new() { Method = method }, TestBackends.Get("cpu"));

        // Default steps are balanced before iterations 10 and 20, which is no part of an iteration.
        attempt.Driver.Run(11, 0);
        long before = GC.GetAllocatedBytesForCurrentThread(), held = TestBackends.Get("cpu").HeldBytes;
        for (int i = 0; i < 9; i++)
        {
            attempt.Driver.Step();
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(held, TestBackends.Get("cpu").HeldBytes);
    }

    [SkippableTheory]
    [MemberData(nameof(Methods))]
    public void OpenClTakesTheSameStepsAsTheCpu(string method) => AssertTakesTheCpusSteps(method, "opencl");

    [SkippableTheory]
    [MemberData(nameof(Methods))]
    public void CudaTakesTheSameStepsAsTheCpu(string method) => AssertTakesTheCpusSteps(method, "cuda");

    [SkippableFact]
    public void TheDriverSeesTheLaunchesAndCopiesThatTheQueueCounts()
    {
        var device = (IlgpuBackend)TestBackends.Get("cuda");
        DeviceTraffic before = device.Queue.Traffic;
        DeviceWork work = PtxInterpreter.Measure(() => Solver.Solve(ProblemFor("ppxa"), new() { Method = "ppxa", Iterations = 2 }, device));
        Assert.Equal(device.Queue.Traffic.Launches - before.Launches, work.Launches);
        Assert.Equal(device.Queue.Traffic.BytesMoved - before.BytesMoved, work.BytesCopied);
    }

    [Theory]
    [InlineData("richardson-lucy", 12)]
    [InlineData("accelerated-richardson-lucy", 12)]
    [InlineData("multiplicative", 15)]
    [InlineData("inertial-forward-backward", 26)]
    [InlineData("bregman-forward-backward", 18)]
    [InlineData("ppxa", 32)]
    public void ADeviceIterationOnlyLaunchesKernels(string method, int mostLaunches)
    {
        var device = (IlgpuBackend)TestBackends.Get("emulator");
        using var work = Workload.Of(method, new(10, 12), device);
        work.Step();
        DeviceTraffic before = device.Queue.Traffic;
        work.Step();
        Assert.InRange(device.Queue.Traffic.Launches - before.Launches, 1, mostLaunches);
        Assert.Equal(before, device.Queue.Traffic with { Launches = before.Launches });
    }

    [Fact]
    public void TheStoppingTestReadsTwoScalarsEveryFewIterations()
    {
        var device = (IlgpuBackend)TestBackends.Get("emulator");
        using var attempt = new Attempt(ProblemFor("ppxa"), new() { Method = "ppxa", Step = 1 }, device);
        attempt.Driver.Run(Driver.StoppingPeriod, 1e-30);
        DeviceTraffic before = device.Queue.Traffic;
        attempt.Driver.Run(2 * Driver.StoppingPeriod, 1e-30);

        // Two tests, and one last look for NaN.
        Assert.Equal(2 * 2 + 1, device.Queue.Traffic.Waits - before.Waits);
        Assert.InRange(device.Queue.Traffic.BytesMoved - before.BytesMoved, 1, 5 * 64);
    }

    [Fact]
    public void ADeviceHoldsOnlyTheLastPlanBetweenImages()
    {
        using Backend backend = Backend.Open();
        var options = new RestoreOptions { Psf = Psf.Gaussian(1), Weight = 0.01 };
        Restorer.Restore(Scenes.Shapes(48).WithPoisson(), options, backend);
        long afterFirst = backend.HeldBytes;
        Restorer.Restore(Scenes.Shapes(48).WithPoisson(seed: 2), options, backend);
        Assert.Equal(afterFirst, backend.HeldBytes);
        backend.DropIdlePlan();
        Assert.Equal(0, backend.HeldBytes);
    }

    private static void AssertTakesTheCpusSteps(string method, string device)
    {
        var options = new SolverOptions { Method = method, Iterations = 6, Tolerance = 0 };
        float[] On(string backend) => Solver.Solve(ProblemFor(method), options, TestBackends.Get(backend)).Images[0].Pixels;
        Naive.AssertNear(On("cpu").Wide(), On(device), 2e-4);
    }

    private static Problem ProblemFor(string method) => SampleProblems.For(method, new(12, 16));
}
