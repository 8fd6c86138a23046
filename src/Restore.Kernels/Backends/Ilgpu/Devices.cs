using System.Globalization;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Restore.Kernels;

/// <summary>A device that <see cref="Backend.Open"/> can open under <paramref name="Name"/>.</summary>
internal sealed record DeviceInfo(string Name, string Description, long Memory, bool IsGpu);

/// <summary>Finds and opens the devices that ILGPU drives.</summary>
internal static class Devices
{
    public static IReadOnlyList<string> Kinds { get; } = ["cuda", "opencl", "emulator"];

    /// <summary>The devices of one kind, GPUs first.</summary>
    public static IReadOnlyList<DeviceInfo> List(string kind)
    {
        using Context context = CreateContext(kind);
        return [.. Of(context, kind).Select((device, i) => new DeviceInfo($"{kind}:{i}", device.Name.Trim(), device.MemorySize, IsGpu(device)))];
    }

    public static string WhyAbsent(string kind) => kind == "cuda"
        ? "no NVIDIA driver with a CUDA device was found"
        : "no OpenCL driver with a device of version 1.2 or later was found";

    public static Backend Open(string name)
    {
        string[] parts = name.Split(':');
        int index = 0;
        if (!Kinds.Contains(parts[0]) || parts.Length > 2
            || (parts.Length == 2 && !int.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out index)))
        {
            throw new ArgumentException($"'{name}' is not a backend. Use cpu, cuda, opencl or emulator, or cuda:1 for a second device.");
        }

        Context context = CreateContext(parts[0]);
        try
        {
            Device[] devices = Of(context, parts[0]);
            if (index >= devices.Length)
            {
                throw new BackendException(devices.Length == 0
                    ? $"The {parts[0]} backend is not available: {WhyAbsent(parts[0])}."
                    : $"There is no device {name}: the last is {parts[0]}:{devices.Length - 1}.");
            }

            if (devices[index] is CLDevice device)
            {
                OpenClCompatibility.Admit(device);
            }

            return new IlgpuBackend(parts[0], context, devices[index].CreateAccelerator(context));
        }
        catch (Exception error)
        {
            context.Dispose();
            throw error as BackendException ?? new BackendException($"The device {name} could not be opened: {error.Message}", error);
        }
    }

    /// <summary>The compiler settings of every context.</summary>
    public static Context.Builder Configure(Context.Builder builder) => builder.Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive);

    private static Context CreateContext(string kind) => Context.Create(builder => _ = kind switch
    {
        "cuda" => Configure(builder).Cuda(),
        "opencl" => Configure(builder).OpenCL(device => device.CLStdVersion >= new ILGPU.Backends.OpenCL.CLCVersion(1, 2)),

        // The emulator gives each thread of a group a thread of its own, so small groups are far quicker.
        _ => Configure(builder).CPU(new CPUDevice(2, 1, 1)),
    });

    private static Device[] Of(Context context, string kind) =>
        [.. context.Devices.Where(device => device is CPUDevice == (kind == "emulator")).OrderByDescending(IsGpu)];

    private static bool IsGpu(Device device) => device is CudaDevice || (device is CLDevice open && open.DeviceType == CLDeviceType.CL_DEVICE_TYPE_GPU);
}
