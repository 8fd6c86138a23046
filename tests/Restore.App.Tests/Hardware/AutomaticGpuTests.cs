using System.Text.Json;
using Restore.App.Hardware;
using Restore.App.Terminal;
using Restore.Kernels.Backends;
using Restore.Kernels.Backends.Ilgpu;

namespace Restore.App.Tests;

/// <summary>What "auto" does with a GPU that is sound, slow, small or faulty.</summary>
public class AutomaticGpuTests : RunTest
{
    private const long LargeJob = 100_000_000;

    // Too little for the check's large probes, which keeps these tests quick.
    private const long SmallCard = 60 << 20;

    [Fact]
    public void NoGpuIsLookedForForASmallJob()
    {
        using var machine = new Machine("auto", 1, RealPlatform.Instance with { FindGpu = () => throw new InvalidOperationException() });
        Assert.Equal("cpu", machine.Run(1000, backend => backend.Name));
        Assert.Contains("too small", machine.Reason, StringComparison.Ordinal);
        Assert.Empty(machine.Warnings);
    }

    [Fact]
    public void ACardComesBeforeAnIntegratedGpuAndABrokenDriverIsNamed()
    {
        DeviceInfo integrated = new("opencl:0", "", Memory: 16, IsGpu: true, SharesHostMemory: true);
        DeviceInfo card = new("opencl:1", "", Memory: 4, IsGpu: true, SharesHostMemory: false);
        DeviceInfo processor = new("opencl:2", "", Memory: 64, IsGpu: false, SharesHostMemory: true);
        var broken = new DeviceList([], "error 803", IsBroken: true);
        Assert.Equal(card, GpuFinder.Best([broken, new([integrated, card, processor], "")]));
        Assert.Null(GpuFinder.Best([new([processor], "")]));
        Assert.Equal("error 803", Assert.Throws<BackendException>(() => GpuFinder.Best([broken, new([processor], "")])).Message);
    }

    [Theory]
    [InlineData(0.5, "opencl")]
    [InlineData(0.95, "cpu")]
    public void AnIntegratedGpuIsTakenOnlyIfItIsClearlyQuicker(double secondsOverCpus, string expected)
    {
        var gpu = new MockGpu { Bytes = SmallCard, IsIntegrated = true };
        using var machine = new Machine("auto", 1, With(gpu) with { SecondsPerIteration = backend => backend == gpu ? secondsOverCpus : 1 });
        Assert.Equal(expected, machine.Run(LargeJob, backend => backend.Name));
        Assert.Empty(machine.Warnings);
    }

    [Fact]
    public void TheQuickCheckFindsOneWrongPixelPastTheFirstSixteenMillion()
    {
        const int Exact = 1 << 24;
        static void SpoilLastPixel(Tensor tensor)
        {
            if (tensor.Shape.Count > Exact)
            {
                tensor[0].Fill(new Region(tensor.Shape.Depth - 1, tensor.Shape.Height - 1, 0, new(1, 1)), 0);
            }
        }

        using var machine = new Machine("auto", 0, With(new() { AfterKernel = SpoilLastPixel }));
        Assert.Equal("cpu", machine.Run(LargeJob, backend => backend.Name));
        Assert.Contains("disagrees with the CPU on Large", Assert.Single(machine.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ADriverThatFailsToStartLeavesTheWorkToTheCpu()
    {
        using var machine = new Machine("auto", 1, RealPlatform.Instance with { FindGpu = () => throw new BackendException("Error 803.") });
        Assert.Equal("cpu", machine.Run(LargeJob, backend => backend.Name));
        Assert.Equal("Error 803. The CPU is used instead.", Assert.Single(machine.Warnings));
    }

    [Fact]
    public void AGpuThatWasOnlyTooSmallServesTheNextJob()
    {
        using var machine = new Machine("auto", 1, With(new() { Bytes = SmallCard }));
        Assert.Equal("cpu", machine.Run(LargeJob, backend => backend is MockGpu ? $"{backend.Allocate(SmallCard)}" : backend.Name));
        Assert.Equal("opencl", machine.Run(LargeJob, backend => backend.Name));
    }

    [Fact]
    public void BadInputIsNotBlamedOnTheGpu()
    {
        using var machine = new Machine("auto", 1, With(new() { Bytes = SmallCard }));
        Assert.Throws<InvalidInputException>(() => machine.Run<int>(LargeJob, _ => throw new InvalidInputException("No.")));
        Assert.Empty(machine.Warnings);
        Assert.Equal("opencl", machine.Run(LargeJob, backend => backend.Name));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WorkThatDivergesOrCrashesOnTheGpuIsDoneOnTheCpu(bool crashes)
    {
        const int Width = 200;
        void Fault(Tensor tensor)
        {
            if (tensor.Shape.Width >= Width)
            {
                tensor[0].Fill(new Region(0, 9, 9, new(1, 1)), crashes ? throw new BackendException("Timed out.") : float.NaN);
            }
        }

        (JsonElement result, string error) = RunOn(new() { Bytes = SmallCard, AfterKernel = Fault }, Image("in.npy", 40, Width));
        Assert.Equal("cpu", result.GetProperty("backend").GetString());
        Assert.Contains("The CPU is used instead", error, StringComparison.Ordinal);
        Assert.Equal(ValuesOf(OnTheCpu()), ValuesOf(PathOf("out.npy")));
    }

    [Theory]
    [InlineData(SmallCard, SmallCard, false)]
    [InlineData(16 << 20, SmallCard, true)]
    [InlineData(SmallCard, 2 << 20, true)]
    public void AJobIsTiledOnlyIfTheCardOrItsLargestBufferIsTooSmall(long bytes, long bufferBytes, bool isTiled)
    {
        var gpu = new MockGpu { Bytes = bytes, BufferBytes = bufferBytes };
        (JsonElement result, string error) = RunOn(gpu, Image("in.npy", 600, 640));
        Assert.Equal("opencl", result.GetProperty("backend").GetString());
        Assert.Equal(isTiled, result.GetProperty("tiles").GetInt32() > 1);
        Assert.DoesNotContain("warning", error, StringComparison.Ordinal);
        Assert.InRange(gpu.LargestAllocation, 1, bufferBytes);
        AssertClose(OnTheCpu(), PathOf("out.npy"));
    }

    [Fact]
    public void AJobWhoseSmallestTileIsTooLargeForTheCardGoesToTheCpu()
    {
        string wide = Quick.Replace("gaussian:1", "gaussian:40", StringComparison.Ordinal);
        (JsonElement result, _) = RunOn(new() { Bytes = 4 << 20 }, Image("in.npy", 400, 400), wide);
        Assert.Equal("cpu", result.GetProperty("backend").GetString());
        Assert.Equal(1, result.GetProperty("tiles").GetInt32());
    }

    private static Platform With(MockGpu gpu) => RealPlatform.Instance with { FindGpu = () => gpu, LeastPixelsForGpu = 0 };

    private (JsonElement Result, string Error) RunOn(MockGpu gpu, string input, string options = Quick)
    {
        using StringWriter output = new(), error = new();
        string[] words = ["run", input, .. options.Split(' '), "-o", PathOf("out.npy"), "--report", PathOf("r.json")];
        Assert.True(Cli.Run(words, output, error, With(gpu), default) == ExitCode.Done, error.ToString());
        return (JsonElement.Parse(File.ReadAllText(PathOf("r.json"))).GetProperty("results")[0], error.ToString());
    }

    private string OnTheCpu()
    {
        string[] words = ["run", PathOf("in.npy"), .. Quick.Split(' '), "--backend", "cpu", "-o", PathOf("cpu.npy")];
        Assert.Equal(ExitCode.Done, Cli.Run(words, TextWriter.Null, TextWriter.Null, default));
        return PathOf("cpu.npy");
    }
}
