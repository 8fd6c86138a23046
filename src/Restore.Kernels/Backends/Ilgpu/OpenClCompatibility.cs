using System.Reflection;
using System.Text.RegularExpressions;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime.OpenCL;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>
/// Lets ILGPU 1.5.3 run on OpenCL 1.2 devices, and mends its barriers. It reaches two members that
/// are not public, so the package's version is pinned and a test covers both.
/// </summary>
internal static partial class OpenClCompatibility
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static MethodInfo GenericAddressSpaceSetter =>
        typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!.GetSetMethod(nonPublic: true)!;

    public static PropertyInfo EntryPointProperty => typeof(CLCompiledKernel).GetProperty("EntryPoint", Hidden)!;

    /// <summary>ILGPU refuses devices without the generic address space; <see cref="Rewrite(string)"/> removes the need for it.</summary>
    public static void Admit(CLDevice device) => GenericAddressSpaceSetter.Invoke(device.Capabilities, [true]);

    public static CompiledKernel Rewrite(CLCompiledKernel kernel) => new CLCompiledKernel(
        kernel.Context, (SeparateViewEntryPoint)EntryPointProperty.GetValue(kernel)!, kernel.Info, Rewrite(kernel.Source), new CLCVersion(1, 2));

    /// <summary>
    /// At O2, ILGPU infers which pointers are local or private, so every generic one left is global.
    /// Its barrier fences global memory only, which races on shared memory.
    /// </summary>
    public static string Rewrite(string source) => ArgumentPadding.MadeExplicit(SourceNames.Renumbered(WithLinesAsVectors(source)))
        .Replace("__generic", "__global", StringComparison.Ordinal)
        .Replace("work_group_barrier ( CLK_GLOBAL_MEM_FENCE", "barrier ( CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE", StringComparison.Ordinal);

    /// <summary>Mesa's rusticl miscompiles a step over floats by a pointer to a <see cref="Launching.CacheLine"/>, but not by one to a vector.</summary>
    private static string WithLinesAsVectors(string source) => SixteenFloats().Match(source) is { Success: true } line
        ? source.Replace($"typedef global {line.Groups["type"].Value}*", "typedef global float16*", StringComparison.Ordinal)
        : source;

    [GeneratedRegex(@"(?<type>struct type_\d+)\s*\{(\s*float field_\d+;){16}\s*\}")]
    private static partial Regex SixteenFloats();
}
