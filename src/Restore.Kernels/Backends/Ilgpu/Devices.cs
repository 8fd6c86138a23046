using System.Globalization;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.OpenCL;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>A device that <see cref="Backend.Open"/> can open under <paramref name="Name"/>.</summary>
internal sealed record DeviceInfo(string Name, string Description, long Memory, bool IsGpu, bool SharesHostMemory);

/// <summary>The devices of one kind, GPUs first.</summary>
/// <param name="Found">Empty if the driver is absent or broken.</param>
/// <param name="Absence">Why there is none.</param>
/// <param name="IsBroken">Whether a driver is there and fails.</param>
internal sealed record DeviceList(IReadOnlyList<DeviceInfo> Found, string Absence, bool IsBroken = false);

/// <summary>Finds and opens the devices that ILGPU drives.</summary>
internal static class Devices
{
    public static IReadOnlyList<string> Kinds { get; } = ["cuda", "opencl", "emulator"];

    public static DeviceList List(string kind)
    {
        string absence = kind == "cuda"
            ? "no NVIDIA driver with a CUDA device was found."
            : "no OpenCL driver with a device of version 1.2 or later was found.";
        try
        {
            DeviceInfo[] found = [.. Of(kind).Select((device, index) => Describe($"{kind}:{index}", device))];
            string? failure = kind == "cuda" && found.Length == 0 ? Drivers.CudaStartFailure() : null;
            return new(found, failure ?? absence, IsBroken: failure is not null);
        }
        catch (Exception error) when (error is BackendException or AcceleratorException)
        {
            return new([], error is BackendException ? error.Message : DriverErrors.Explain(error), IsBroken: true);
        }
    }

    /// <summary>CUDA's devices, and then OpenCL's.</summary>
    public static DeviceList[] Real() => [List("cuda"), List("opencl")];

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

        DeviceList list = List(parts[0]);
        int count = list.Found.Count;
        if (index >= count)
        {
            throw new BackendException(count == 0
                ? $"The {parts[0]} backend is not available: {list.Absence}"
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
            throw new BackendException($"The device {name} could not be opened: {DriverErrors.Explain(error)}", error);
        }
    }

    private static Device[] Of(string kind) =>
        [.. Drivers.For(kind).Devices.Where(device => device is CPUDevice == (kind == "emulator")).OrderByDescending(DeviceTraits.IsGpu)];

    private static DeviceInfo Describe(string name, Device device) =>
        new(name, device.Name.Trim(), device.MemorySize, DeviceTraits.IsGpu(device), DeviceTraits.SharesHostMemory(device));
}
