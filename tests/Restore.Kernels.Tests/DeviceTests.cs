using ILGPU;
using Restore.Kernels.Backends;
using Restore.Kernels.Backends.Ilgpu;
using Restore.Kernels.Gathers;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Tests;

[Collection(TestBackends.Collection)]
public class DeviceTests
{
    public static TheoryData<string> Probes => [.. SelfCheck.All.Select(probe => probe.Name)];

    [SkippableTheory]
    [MemberData(nameof(Probes))]
    public void OpenClAgreesWithTheCpu(string probe) => AssertAgrees(probe, "opencl", "cpu");

    [SkippableTheory]
    [MemberData(nameof(Probes))]
    public void CudaAgreesWithTheCpu(string probe) => AssertAgrees(probe, "cuda", "cpu");

    [SkippableFact]
    public void CudaIsTheInterpreterWhateverDriverIsInstalled() => Assert.Equal("PTX interpreter", TestBackends.Get("cuda").Device);

    [Theory]
    [MemberData(nameof(Probes))]
    public void TheEmulatorAgreesWithTheCpu(string probe) => AssertAgrees(probe, "emulator", "cpu");

    [Theory]
    [MemberData(nameof(Probes))]
    public void TheNarrowestVectorsAgreeWithTheWidest(string probe) => AssertAgrees(probe, "lane128", "cpu");

    [Fact]
    public void NoOtherAssemblyCanAddAKernelThatTheCatalogueWouldMiss() => Assert.DoesNotContain(
        typeof(IKernel).Assembly.GetExportedTypes(), type => type == typeof(IKernel) || type == typeof(IReduction) || type == typeof(IGather));

    [Fact]
    public void TheMembersOfIlgpuThatWeReachIntoAreStillThere()
    {
        Assert.Equal("1.5.3", typeof(Context).Assembly.GetName().Version!.ToString(3));
        Assert.NotNull(OpenClCompatibility.GenericAddressSpaceSetter);
        Assert.NotNull(OpenClCompatibility.EntryPointProperty);
        Assert.Equal(
            "__global float* p; barrier ( CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE );",
            OpenClCompatibility.Rewrite("__generic float* p; work_group_barrier ( CLK_GLOBAL_MEM_FENCE );"));
    }

    [Fact]
    public void AMissingDeviceAndAWrongNameAreToldApart()
    {
        Assert.Contains("emulator:7", Assert.Throws<BackendException>(() => Backend.Open("emulator:7")).Message, StringComparison.Ordinal);
        Assert.Contains("opencl", Assert.Throws<ArgumentException>(() => Backend.Open("gpu")).Message, StringComparison.Ordinal);
    }

    private static void AssertAgrees(string name, string backend, string reference) => Assert.InRange(
        SelfCheck.Difference(SelfCheck.All.Single(probe => probe.Name == name), TestBackends.Get(backend), TestBackends.Get(reference)), 0, SelfCheck.Tolerance);
}
