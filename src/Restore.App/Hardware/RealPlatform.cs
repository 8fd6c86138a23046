using Restore.App.Terminal;
using Restore.Kernels.Backends;

namespace Restore.App.Hardware;

/// <summary>The machine that the command runs on, where tests have a mock.</summary>
internal static class RealPlatform
{
    public static Platform Instance { get; } = new(Backend.Open, GpuFinder.Open, StepTimer.OfTypicalIteration, LeastPixelsForGpu: 8_000_000);
}
