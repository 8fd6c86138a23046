using Restore.Kernels.Backends.Ilgpu;

namespace Restore.App.Hardware;

/// <summary>Looks for a real GPU, without paying for drivers on a machine that has none.</summary>
internal static class GpuFinder
{
    private static readonly string[] LinuxDeviceFiles = ["/dev/dri", "/dev/nvidiactl", "/dev/kfd", "/dev/dxg", "/dev/mali0", "/dev/nvgpu"];

    public static Backend? Open()
    {
        // Listing OpenCL's devices loads every driver, and a CPU's brings a whole compiler with it.
        if (OperatingSystem.IsLinux() && !LinuxDeviceFiles.Any(Path.Exists))
        {
            return null;
        }

        // CUDA before OpenCL, and then the most memory.
        return Devices.Real().Where(device => device.IsGpu).OrderBy(device => device.Name[0]).ThenByDescending(device => device.Memory).FirstOrDefault() is { } found
            ? Backend.Open(found.Name)
            : null;
    }
}
