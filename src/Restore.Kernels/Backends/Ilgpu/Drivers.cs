using System.Runtime.InteropServices;
using System.Runtime.Loader;
using ILGPU;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>ILGPU's context for each kind of device. Each lasts as long as the process: under WSL, a second CUDA context throws.</summary>
internal static class Drivers
{
    private static readonly Dictionary<string, Context> Contexts = [];

    static Drivers() => AssemblyLoadContext.GetLoadContext(typeof(Context).Assembly)!.ResolvingUnmanagedDll += (_, name) => FindLibrary(name);

    /// <summary>The compiler settings of every context.</summary>
    public static Context.Builder Configure(Context.Builder builder) => builder.Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive);

    /// <exception cref="BackendException">The driver is broken.</exception>
    public static Context For(string kind)
    {
        lock (Contexts)
        {
            try
            {
                if (!Contexts.TryGetValue(kind, out Context? context))
                {
                    context = Context.Create(builder => Add(Configure(builder), kind));
                    Contexts[kind] = context;
                }

                return context;
            }
            catch (Exception error)
            {
                throw new BackendException($"The {kind} driver could not be loaded: {DriverErrors.Explain(error)}", error);
            }
        }
    }

    /// <summary>Why an installed CUDA driver will not start; null if it does, or has no card. ILGPU takes any such error for absence.</summary>
    public static unsafe string? CudaStartFailure()
    {
        nint library = FindLibrary("cuda");
        if (library == 0 || !NativeLibrary.TryGetExport(library, "cuInit", out nint start))
        {
            return null;
        }

        var code = (CudaError)((delegate* unmanaged<int, int>)start)(0);
        if (code is CudaError.CUDA_SUCCESS or CudaError.CUDA_ERROR_NO_DEVICE)
        {
            return null;
        }

        nint words = 0;
        if (NativeLibrary.TryGetExport(library, "cuGetErrorString", out nint describe))
        {
            ((delegate* unmanaged<int, nint*, int>)describe)((int)code, &words);
        }

        return $"NVIDIA's driver would not start: {DriverErrors.OfCuda(code, Marshal.PtrToStringAnsi(words))}";
    }

    private static Context.Builder Add(Context.Builder builder, string kind) => kind switch
    {
        // Empty paths stop ILGPU from searching for a toolkit, which we do not use and which may be half removed.
        "cuda" => builder.LibDevice("", "").Cuda(),
        "opencl" => builder.OpenCL(device => device.CLStdVersion >= new CLCVersion(1, 2)),

        // The emulator gives each thread of a group a thread of its own, so small groups are far quicker.
        _ => builder.CPU(new CPUDevice(2, 1, 1)),
    };

    // The plain names that ILGPU asks for come only with development packages.
    private static nint FindLibrary(string name) => name switch
    {
        "OpenCL" => OperatingSystem.IsMacOS() ? "/System/Library/Frameworks/OpenCL.framework/OpenCL" : "libOpenCL.so.1",
        "cuda" => OperatingSystem.IsWindows() ? "nvcuda.dll" : "libcuda.so.1",
        _ => null,
    } is { } file && NativeLibrary.TryLoad(file, out nint library) ? library : 0;
}
