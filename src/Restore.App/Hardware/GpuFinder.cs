using Restore.App.Terminal;
using Restore.Kernels.Backends.Ilgpu;

namespace Restore.App.Hardware;

/// <summary>Looks for a real GPU, without paying for drivers on a machine that has none.</summary>
internal static class GpuFinder
{
    private static readonly string[] LinuxDeviceFiles = ["/dev/dri", "/dev/nvidiactl", "/dev/kfd", "/dev/dxg", "/dev/mali0", "/dev/nvgpu"];

    public static Platform RealPlatform { get; } = new(Backend.Open, Open, StepTimer.OfTypicalIteration, LeastPixelsForGpu: 8_000_000);

    /// <summary>A card before an integrated GPU, then the earlier list, and then the most memory.</summary>
    /// <exception cref="BackendException">There is none, and a broken driver may be why.</exception>
    public static DeviceInfo? Best(DeviceList[] lists)
    {
        var gpus = lists.SelectMany(list => list.Found.Where(device => device.IsGpu).OrderByDescending(device => device.Memory));
        DeviceInfo? best = gpus.OrderBy(device => device.SharesHostMemory).FirstOrDefault();
        return best is null && Array.Find(lists, list => list.IsBroken) is { } broken ? throw new BackendException(broken.Absence) : best;
    }

    private static Backend? Open()
    {
        // Listing OpenCL's devices loads every driver, and a CPU's brings a whole compiler with it.
        if (OperatingSystem.IsLinux() && !LinuxDeviceFiles.Any(Path.Exists))
        {
            return null;
        }

        return Best(Devices.Real()) is { } found ? Backend.Open(found.Name) : null;
    }
}
