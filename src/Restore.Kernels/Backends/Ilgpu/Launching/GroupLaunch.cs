namespace Restore.Kernels.Backends.Ilgpu.Launching;

internal static class GroupLaunch
{
    /// <summary>Launches a number of groups, of whatever size the entry point has on this device.</summary>
    public static void LaunchGroups<TArguments>(this DeviceQueue queue, Action<TArguments> entryPoint, int groups, TArguments arguments)
        where TArguments : struct =>
        queue.Launch(entryPoint, groups * queue.GroupSize(entryPoint), arguments);
}
