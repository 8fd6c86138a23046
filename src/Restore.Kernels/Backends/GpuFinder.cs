using Restore.Kernels.Backends.Ilgpu;

namespace Restore.Kernels.Backends;

/// <summary>Looks for a real GPU, without paying for drivers on a machine that has none.</summary>
internal static class GpuFinder
{
    private static readonly string[] LinuxDeviceFiles = ["/dev/dri", "/dev/nvidiactl", "/dev/kfd", "/dev/dxg", "/dev/mali0", "/dev/nvgpu"];

    /// <summary>A card before an integrated GPU, then the earlier list, and then the most memory.</summary>
    /// <exception cref="BackendException">There is none, and a broken driver may be why.</exception>
    public static DeviceInfo? Best(DeviceList[] lists)
    {
        var gpus = lists.SelectMany(list => list.Found.Where(device => device.IsGpu).OrderByDescending(device => device.Memory));
        DeviceInfo? best = gpus.OrderBy(device => device.SharesHostMemory).FirstOrDefault();
        return best is null && Array.Find(lists, list => list.IsBroken) is { } broken ? throw new BackendException(broken.Absence) : best;
    }

    /// <summary>The best GPU, or null if there is none.</summary>
    public static Backend? Open()
    {
        // Listing OpenCL's devices loads every driver, and a CPU's brings a whole compiler with it.
        if (OperatingSystem.IsLinux() && !LinuxDeviceFiles.Any(Path.Exists))
        {
            return null;
        }

        return Best(Devices.Real()) is { } found ? Backend.Open(found.Name) : null;
    }

    /// <summary>The best card if it passes the quick check, and else the CPU. The one that is not returned is disposed.</summary>
    public static Backend CardOr(Backend cpu, Func<Backend?>? open = null)
    {
        Backend? card = null;
        try
        {
            card = (open ?? Open)();
            bool Agrees(Comparison comparison) => SelfCheck.IsRounding(comparison.Difference());
            if (card is { SharesHostMemory: false } && Array.TrueForAll(SelfCheck.BeforeAJob(card, cpu, long.MaxValue), Agrees))
            {
                cpu.Dispose();
                return card;
            }
        }
        catch (BackendException)
        {
            // The caller asked for whatever works, and the backend's name says what that is.
        }

        card?.Dispose();
        return cpu;
    }
}
