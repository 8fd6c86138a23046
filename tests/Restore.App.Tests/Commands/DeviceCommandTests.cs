using System.Xml.Linq;
using Restore.App.Reports;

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

    [Fact]
    public void BarsAreInProportionAndTheirNamesStayText()
    {
        var plot = XElement.Parse(new BarPlot("a < b", "ms", [("<cpu>", 8), ("R&D", 2), ("idle", 0)]).ToSvg());
        double[] widths = [.. plot.Elements().Where(element => element.Name.LocalName == "rect").Select(bar => (double)bar.Attribute("width")!)];
        Assert.Equal([1, 0.25, 0], widths.Select(width => width / widths[0]));
        Assert.Equal("a < b<cpu>8.00 msR&D2.00 msidle0.00 ms", plot.Value);
    }
}
