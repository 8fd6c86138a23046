using System.Numerics;
using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using Restore.Kernels.Backends.Ilgpu.Launching;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>What a device has been asked to do so far.</summary>
internal record struct DeviceTraffic(long Launches, long Waits, long BytesMoved, long Compilations);

/// <summary>
/// Compiles kernels once, and runs launches and copies in order on one stream. Every failure of the device becomes a
/// <see cref="BackendException"/>.
/// </summary>
internal sealed class DeviceQueue(Accelerator accelerator) : IDisposable
{
    // ILGPU's own cache holds weak references, so the loaded kernels are kept here.
    private readonly Dictionary<Delegate, (Kernel Kernel, Delegate Launcher, int GroupSize)> loaded = [];
    private DeviceTraffic traffic;

    public DeviceTraffic Traffic => traffic;

    public static EntryPointDescription Describe(MethodInfo entryPoint) => EntryPointDescription.FromExplicitlyGroupedKernel(entryPoint);

    /// <summary>The threads in a group of an entry point: a power of two that its registers allow.</summary>
    public int GroupSize<TArguments>(Action<TArguments> entryPoint) where TArguments : struct => Load(entryPoint).GroupSize;

    /// <summary>Launches enough groups for this many threads. The kernel leaves out those beyond.</summary>
    public void Launch<TArguments>(Action<TArguments> entryPoint, int threads, TArguments arguments) where TArguments : struct
    {
        var (_, launcher, size) = Load(entryPoint);
        traffic.Launches++;
        var groups = new KernelConfig((int)(((long)threads + size - 1) / size), size);
        Guarded("run a kernel", (launcher, accelerator.DefaultStream, groups, arguments), static call =>
            ((Action<AcceleratorStream, KernelConfig, TArguments>)call.launcher)(call.DefaultStream, call.groups, call.arguments));
    }

    public MemoryBuffer1D<float, Stride1D.Dense> Allocate(long floats)
    {
        MemoryBuffer1D<float, Stride1D.Dense>? buffer = null;
        try
        {
            Guarded($"allocate {floats * sizeof(float) >> 20} MB", floats, length =>
                (buffer = accelerator.Allocate1D<float>(length)).MemSetToZero(accelerator.DefaultStream));
            return buffer!;
        }
        catch (BackendException) when (buffer is not null)
        {
            // OpenCL may find that it lacks the room only when the buffer is first written.
            Free(buffer);
            throw;
        }
    }

    /// <summary>Null where the driver tells only the total, as OpenCL does.</summary>
    public long? FreeBytes()
    {
        long? free = null;
        Guarded("tell its free memory", accelerator as CudaAccelerator, cuda => free = cuda?.GetFreeMemory());
        return free;
    }

    public unsafe void Upload(ReadOnlySpan<float> values, ArrayView<float> view) =>
        Transfer(view, values, static call => call.View.CopyFromCPU(call.Stream, ref *(float*)call.Host, call.View.Length));

    /// <summary>Fills the start of <paramref name="values"/>.</summary>
    public unsafe void Download(ArrayView<float> view, Span<float> values) =>
        Transfer(view, values, static call => call.View.CopyToCPU(call.Stream, ref *(float*)call.Host, call.View.Length));

    public void Wait()
    {
        traffic.Waits++;
        Guarded("finish its work", accelerator.DefaultStream, static stream => stream.Synchronize());
    }

    public static void Free(IDisposable resource)
    {
        try
        {
            resource.Dispose();
        }
        catch (Exception)
        {
            // A device that has failed refuses this too, and its first error is the one to report. Results already read are sound.
        }
    }

    public void Dispose()
    {
        foreach (var entry in loaded.Values)
        {
            Free(entry.Kernel);
        }

        Free(accelerator);
    }

    private unsafe void Transfer(
        ArrayView<float> view, ReadOnlySpan<float> host, Action<(AcceleratorStream Stream, ArrayView<float> View, nint Host)> copy)
    {
        traffic.Waits++;
        traffic.BytesMoved += view.LengthInBytes;
        fixed (float* start = host[..view.IntLength])
        {
            Guarded("copy data", (accelerator.DefaultStream, view, (nint)start), copy);
        }
    }

    private (Kernel Kernel, Delegate Launcher, int GroupSize) Load<TArguments>(Action<TArguments> entryPoint) where TArguments : struct
    {
        if (!loaded.ContainsKey(entryPoint))
        {
            Guarded($"compile the kernel {DriverErrors.NameOf(entryPoint.Method)}", entryPoint, Compile);
        }

        return loaded[entryPoint];
    }

    private void Compile<TArguments>(Action<TArguments> entryPoint) where TArguments : struct
    {
        traffic.Compilations++;
        int most = Math.Min(DeviceKernels.GroupLimit, accelerator.MaxNumThreadsPerGroup);
        CalleesFirst.Prepare(accelerator.Context, entryPoint.Method);
        var compiled = accelerator.CompileKernel(Describe(entryPoint.Method), new KernelSpecialization(most, null));
        Kernel kernel = LoadCompiled(entryPoint.Method, compiled is CLCompiledKernel source ? OpenClCompatibility.Rewrite(source) : compiled);

        // CUDA fits the registers to the size that it is told. OpenCL says afterwards what it can do.
        most = compiled is CLCompiledKernel ? Math.Clamp(accelerator.EstimateGroupSize(kernel), 1, most) : most;
        var launcher = kernel.CreateLauncherDelegate<Action<AcceleratorStream, KernelConfig, TArguments>>();
        int groupSize = 1 << BitOperations.Log2((uint)most);
        loaded[entryPoint] = (kernel, launcher, groupSize);
    }

    private Kernel LoadCompiled(MethodInfo entryPoint, CompiledKernel compiled)
    {
        try
        {
            return accelerator.LoadKernel(compiled);
        }
        catch (AcceleratorException error)
        {
            string log = DriverErrors.CompilerLog(accelerator, compiled);
            throw Failure($"compile the kernel {DriverErrors.NameOf(entryPoint)}", error, log == "" ? "" : $" Its compiler says: \"{log}\".");
        }
    }

    private void Guarded<TState>(string action, TState state, Action<TState> work)
    {
        try
        {
            work(state);
        }
        catch (Exception error) when (error is not BackendException)
        {
            throw Failure(action, error);
        }
    }

    private BackendException Failure(string action, Exception error, string details = "") =>
        new($"{accelerator.Name.Trim()} could not {action}: {DriverErrors.Explain(error)}{details}", error)
        {
            IsShortOfMemory = DriverErrors.IsShortage(error),
        };
}
