using System.Globalization;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>A device that <see cref="Backend.Open"/> can open under <paramref name="Name"/>.</summary>
internal sealed record DeviceInfo(string Name, string Description, long Memory, bool IsGpu);

/// <summary>Finds and opens the devices that ILGPU drives.</summary>
internal static class Devices
{
    public static IReadOnlyList<string> Kinds { get; } = ["cuda", "opencl", "emulator"];

    /// <summary>The devices of one kind, GPUs first. With none, <paramref name="absence"/> says why.</summary>
    public static IReadOnlyList<DeviceInfo> List(string kind, out string absence)
    {
        absence = kind == "cuda"
            ? "no NVIDIA driver with a CUDA device was found."
            : "no OpenCL driver with a device of version 1.2 or later was found.";
        try
        {
            return [.. Of(kind).Select((device, i) => new DeviceInfo($"{kind}:{i}", device.Name.Trim(), device.MemorySize, IsGpu(device)))];
        }
        catch (BackendException error)
        {
            absence = error.Message;
            return [];
        }
    }

    /// <summary>Every CUDA and OpenCL device.</summary>
    public static IEnumerable<DeviceInfo> Real() => List("cuda", out _).Concat(List("opencl", out _));

    public static Backend Open(string name)
    {
        string[] parts = name.Split(':');
        int index = 0;
        bool isWellFormed = Kinds.Contains(parts[0]) && parts.Length switch
        {
            1 => true,
            2 => int.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out index),
            _ => false,
        };
        if (!isWellFormed)
        {
            throw new ArgumentException($"'{name}' is not a backend. Use cpu, cuda, opencl or emulator, or cuda:1 for a second device.");
        }

        int count = List(parts[0], out string absence).Count;
        if (index >= count)
        {
            throw new BackendException(count == 0
                ? $"The {parts[0]} backend is not available: {absence}"
                : $"There is no device {name}: the last is {parts[0]}:{count - 1}.");
        }

        try
        {
            Device device = Of(parts[0])[index];
            if (device is CLDevice open)
            {
                OpenClCompatibility.Admit(open);
            }

            return new IlgpuBackend(parts[0], device.CreateAccelerator(Drivers.For(parts[0])));
        }
        catch (Exception error)
        {
            throw new BackendException($"The device {name} could not be opened: {Drivers.Explain(error)}", error);
        }
    }

    private static Device[] Of(string kind) =>
        [.. Drivers.For(kind).Devices.Where(device => device is CPUDevice == (kind == "emulator")).OrderByDescending(IsGpu)];

    private static bool IsGpu(Device device) =>
        device is CudaDevice || (device is CLDevice open && (open.DeviceType & CLDeviceType.CL_DEVICE_TYPE_GPU) != 0);
}
