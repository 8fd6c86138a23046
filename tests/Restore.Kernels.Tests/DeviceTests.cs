using System.Reflection;
using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using Restore.Kernels.Backends;
using Restore.Kernels.Backends.Ilgpu;
using Restore.Kernels.Backends.Ilgpu.Fourier;
using Restore.Kernels.Gathers;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Pointwise.Formulas;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Tests;

[Collection(TestBackends.Collection)]
public partial class DeviceTests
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
    public void EveryKernelCompilesToPtxWithoutFloat64OrFaultyFeatures()
    {
        using Context context = Context.Create(builder => Drivers.Configure(builder));
        using var compiler = new PTXBackend(context, CudaArchitecture.SM_60, CudaInstructionSet.ISA_60, null!);
        MethodInfo[] entryPoints = [.. KernelCatalogue.EntryPoints()];
        Assert.Contains(entryPoints, entry => entry.ToString()!.Contains(nameof(ReverseKlFormula), StringComparison.Ordinal));
        Assert.Contains(entryPoints, entry => entry.Name == nameof(LineKernels.Tile));
        Assert.All(entryPoints, entry =>
        {
            string ptx = ((PTXCompiledKernel)compiler.Compile(DeviceQueue.Describe(entry), KernelSpecialization.Empty)).PTXAssembly;
            Assert.Contains("st.global", ptx, StringComparison.Ordinal);

            // ILGPU declares float64 registers in every kernel, used or not.
            Assert.DoesNotMatch(Forbidden(), string.Join('\n', ptx.Split('\n').Where(line => !line.TrimStart().StartsWith(".reg", StringComparison.Ordinal))));
        });
    }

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

    // Float64, approximate functions, CopySign, unsigned conversions, throws, atomics, and structs left in local memory.
    [GeneratedRegex(@"\.f64|\.approx|copysign|cvt\.\w+\.f32\.u32|\btrap\b|__assertfail|\batom\.|\bred\.|\.local\b")]
    private static partial Regex Forbidden();
}
