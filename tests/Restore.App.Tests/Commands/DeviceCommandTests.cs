using Restore.App.Hardware;

namespace Restore.App.Tests;

public class DeviceCommandTests : CommandTest
{
    private const long LargeJob = 100_000_000;

    [Fact]
    public void EveryKindOfBackendIsListedOrExplained()
    {
        string[] lines = Succeeds("devices").Split('\n');
        Assert.All(["cpu", "cuda", "opencl", "emulator"], kind => Assert.Contains(lines, line => line.StartsWith(kind, StringComparison.Ordinal)));
    }

    [Fact]
    public void BenchComparesADeviceWithTheCpu()
    {
        Succeeds("bench --backend emulator --report ./r.json");
        Assert.Equal(["cpu", "emulator"], Results("r.json").Select(result => result.GetProperty("backend").GetString()).Distinct());
        Assert.All(Results("r.json"), result => Assert.InRange(result.GetProperty("difference").GetDouble(), 0, 2e-4));
    }

    [Fact]
    public void AutoDoesNotLookForAGpuForASmallJob()
    {
        using var machine = new Machine("auto", 1, () => throw new InvalidOperationException());
        Assert.Equal("cpu", machine.Run(1000, backend => backend.Name));
        Assert.Contains("too small", machine.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void AutoTakesADeviceThatPassesItsCheckAndSaysWhenItFallsBack()
    {
        using var machine = new Machine("auto", 1, () => Backend.Open("emulator"));
        Assert.Equal("emulator", machine.Run(LargeJob, backend => backend.Name));
        Assert.Equal("cpu", machine.Run(LargeJob, backend => backend.Name == "cpu" ? "cpu" : backend.Allocate(long.MaxValue / 8).ToString()));
        Assert.Contains("does not fit", Assert.Single(machine.Warnings), StringComparison.Ordinal);
    }
}
