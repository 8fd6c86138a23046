using System.Reflection;
using ILGPU.Backends;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>Puts the errors of drivers and their compilers into words, with the codes and logs that ILGPU leaves out.</summary>
internal static class DriverErrors
{
    private const int LongestName = 100, LongestLog = 600;

    /// <summary>A sentence about the innermost cause.</summary>
    public static string Explain(Exception error) => error.GetBaseException() switch
    {
        CudaException failed when CodeOf(failed) is { } code => OfCuda(code, failed.Message),
        CLException failed => $"{failed.Error} (OpenCL error {(int)failed.Error}).",
        var other => $"{other.Message.TrimEnd('.')}.",
    };

    public static string OfCuda(CudaError code, string? words) => $"{words ?? code.ToString()} (CUDA error {(int)code}).";

    /// <summary>CL_OUT_OF_RESOURCES does not count: drivers also give it for a kernel that crashed.</summary>
    public static bool IsShortage(Exception error) => error.GetBaseException() switch
    {
        CudaException failed => CodeOf(failed) == CudaError.CUDA_ERROR_OUT_OF_MEMORY,
        CLException failed => failed.Error
            is CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE or CLError.CL_OUT_OF_HOST_MEMORY or CLError.CL_INVALID_BUFFER_SIZE,
        var other => other is OutOfMemoryException,
    };

    /// <summary>An entry point and its type arguments, with no namespace and no signature.</summary>
    public static string NameOf(MethodInfo entryPoint) => Shortened(Generic(entryPoint.Name, entryPoint.GetGenericArguments()), LongestName);

    /// <summary>Why the driver's compiler refuses a kernel, on one line. ILGPU drops the log, so the kernel is offered again.</summary>
    public static string CompilerLog(Accelerator accelerator, CompiledKernel kernel)
    {
        // A refusal leaves no module or program to release.
        string? log = null;
        if (kernel is PTXCompiledKernel ptx)
        {
            accelerator.Bind();
            CudaAPI.CurrentAPI.LoadModule(out _, ptx.PTXAssembly, out log);
        }
        else if (kernel is CLCompiledKernel open)
        {
            CLKernel.LoadKernel((CLAccelerator)accelerator, open.Name, open.Source, open.CVersion, out _, out _, out log);
        }

        // The log is a C string in a longer buffer. Its errors go first, so that warnings cannot crowd them out.
        string[] lines = (log ?? "").Split('\0')[0].Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var errorsFirst = lines.OrderByDescending(line => line.Contains("error", StringComparison.OrdinalIgnoreCase));
        return Shortened(string.Join(" | ", errorsFirst), LongestLog);
    }

    private static CudaError? CodeOf(CudaException error) => Enum.TryParse(error.Error, out CudaError code) ? code : null;

    private static string Generic(string name, Type[] arguments) => arguments.Length == 0
        ? name
        : $"{name.Split('`')[0]}<{string.Join(", ", arguments.Select(type => Generic(type.Name, type.GenericTypeArguments)))}>";

    private static string Shortened(string text, int longest) => text.Length <= longest ? text : $"{text[..longest]}...";
}
