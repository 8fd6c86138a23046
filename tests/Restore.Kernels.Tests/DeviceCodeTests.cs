using System.Diagnostics;
using System.Reflection;
using System.Text.RegularExpressions;
using CsCheck;
using ILGPU;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using Restore.Kernels.Backends;
using Restore.Kernels.Backends.Ilgpu;
using Restore.Kernels.Backends.Ilgpu.Fourier;
using Restore.Kernels.Backends.Ilgpu.Launching;
using Restore.Kernels.Pointwise.Formulas;

namespace Restore.Kernels.Tests;

/// <summary>The code that devices are given.</summary>
public partial class DeviceCodeTests : IDisposable
{
    private const string Assembler = "RESTORE_PTXAS";

    private static readonly Lazy<string[]> AllPtx = new(CompileAll);

    private readonly string folder = Directory.CreateTempSubdirectory("restore-test-").FullName;

    public void Dispose()
    {
        Directory.Delete(folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void EveryKernelCompilesToPtxWithoutFloat64OrFaultyFeatures()
    {
        MethodInfo[] entryPoints = [.. KernelCatalogue.EntryPoints()];
        Assert.Contains(entryPoints, entry => entry.ToString()!.Contains(nameof(ReverseKlFormula), StringComparison.Ordinal));
        Assert.Contains(entryPoints, entry => entry.Name == nameof(LineKernels.Tile));
        Assert.All(AllPtx.Value, ptx =>
        {
            Assert.Contains("st.global", ptx, StringComparison.Ordinal);

            // ILGPU declares float64 registers in every kernel, used or not.
            var statements = ptx.Split('\n').Where(line => !line.TrimStart().StartsWith(".reg", StringComparison.Ordinal));
            Assert.DoesNotMatch(Forbidden(), string.Join('\n', statements));
        });
    }

    [SkippableFact]
    public void NvidiasAssemblerAcceptsEveryKernelAndSpillsNoRegister()
    {
        string? assembler = Environment.GetEnvironmentVariable(Assembler);
        Skip.If(string.IsNullOrEmpty(assembler), $"{Assembler} does not name NVIDIA's ptxas.");
        string file = Path.Combine(folder, "kernel.ptx");
        Assert.All(AllPtx.Value, ptx =>
        {
            File.WriteAllText(file, ptx);
            var start = new ProcessStartInfo(assembler!, ["-arch", "sm_86", "-v", file, "-o", $"{file}.cubin"]) { RedirectStandardError = true };
            using Process process = Process.Start(start)!;
            string log = process.StandardError.ReadToEnd();
            process.WaitForExit();
            Assert.True(process.ExitCode == 0, log);
            Assert.Contains(" 0 bytes stack frame, 0 bytes spill stores", log, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void AMultiplicationAndAShiftDivideExactly() => Gen.Int[1, Division.Limit].Sample(
        divisor =>
        {
            Division division = Division.By(divisor);
            return Enumerable.Range(0, Division.Limit).All(dividend => division.Quotient(dividend) == dividend / divisor);
        },
        seed: "0N0XIzNsQ0O2",
        threads: 1);

    [Fact]
    public void AnArgumentsTailPaddingBecomesAField()
    {
        const string Padded = "struct type_1_kernel\n{\n\tlong field_0;\n\tint field_1;\n};";
        const string Full = "struct type_1_kernel\n{\n\tint field_0;\n\tchar __padding1[4];\n\tlong field_1;\n};";
        Assert.EndsWith("\tint field_1;\n\tchar tail_padding[4];\n};", ArgumentPadding.MadeExplicit(Padded), StringComparison.Ordinal);
        Assert.Equal(Full, ArgumentPadding.MadeExplicit(Full));
    }

    [Fact]
    public void OpenClNamesAreNumberedWithinTheirKernel() =>
        Assert.Equal("type_0 type_1_kernel L_2 type_1 type_0", SourceNames.Renumbered("type_2647 type_1_kernel L_70 type_1 type_2647"));

    private static string[] CompileAll()
    {
        using Context context = Context.Create(builder => Drivers.Configure(builder));
        using var compiler = new PTXBackend(context, CudaArchitecture.SM_60, CudaInstructionSet.ISA_60, null!);
        string Compile(MethodInfo entry)
        {
            CalleesFirst.Prepare(context, entry);
            var groups = new KernelSpecialization(DeviceKernels.GroupLimit, null);
            return ((PTXCompiledKernel)compiler.Compile(DeviceQueue.Describe(entry), groups)).PTXAssembly;
        }

        return [.. KernelCatalogue.EntryPoints().Select(Compile)];
    }

    // Float64, approximate functions, CopySign, unsigned conversions, throws, atomics, and structs left in local memory.
    [GeneratedRegex(@"\.f64|\.approx|copysign|cvt\.\w+\.f32\.u32|\btrap\b|__assertfail|\batom\.|\bred\.|\.local\b")]
    private static partial Regex Forbidden();
}
