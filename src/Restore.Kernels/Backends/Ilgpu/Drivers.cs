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
                throw new BackendException($"The {kind} driver could not be loaded: {Explain(error)}", error);
            }
        }
    }

    /// <summary>OpenCL's errors have a code and no message.</summary>
    public static string Explain(Exception error) =>
        error.GetBaseException() is CLException failed ? $"{failed.Error}." : error.GetBaseException().Message;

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
        "cuda" => "libcuda.so.1",
        _ => null,
    } is { } file && NativeLibrary.TryLoad(file, out nint library) ? library : 0;
}
