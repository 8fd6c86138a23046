namespace Restore.App.Tests;

public class DeviceCommandTests : CommandTest
{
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
}
