using Restore.App.Terminal;
using Restore.Kernels.Backends;

namespace Restore.App.Hardware;

/// <summary>The GPU that "auto" may use: looked for once, admitted after a check, and given up for good when it fails.</summary>
/// <param name="platform">Finds and times it.</param>
/// <param name="memoryLimit">The user's limit for the process, if any.</param>
internal sealed class AutomaticGpu(Platform platform, long? memoryLimit) : IDisposable
{
    // A smaller gain is within the scatter of so short a timing.
    private const double LeastGain = 1.25;

    private bool hasLooked;

    public Backend? Backend { get; private set; }

    /// <summary>Why there is no backend.</summary>
    public string Absence { get; private set; } = "the job is too small to gain from a GPU";

    public List<string> Warnings { get; } = [];

    public void Look(Backend cpu)
    {
        if (hasLooked)
        {
            return;
        }

        hasLooked = true;
        Absence = "no GPU was found";
        try
        {
            Backend = platform.FindGpu();
            if (Backend is not null)
            {
                Examine(Backend, cpu);
            }
        }
        catch (Exception error)
        {
            Abandon(error.Message);
        }
    }

    public void Abandon(string cause)
    {
        Warnings.Add($"{cause.TrimEnd('.')}. The CPU is used instead.");
        Dismiss("the GPU failed");
    }

    public void Dispose()
    {
        try
        {
            Backend?.Dispose();
        }
        catch (Exception error)
        {
            // No result depends on it any more.
            Warnings.Add($"{Backend!.Device} could not be released: {error.Message}");
        }

        Backend = null;
    }

    private void Examine(Backend gpu, Backend cpu)
    {
        long mostBytes = (gpu.SharesHostMemory ? memoryLimit / 2 : null) ?? long.MaxValue;
        if (gpu.SharesHostMemory && platform.SecondsPerIteration(cpu) / platform.SecondsPerIteration(gpu) is var gain and not >= LeastGain)
        {
            Dismiss($"the integrated {gpu.Device} ran at {gain:G2} times the CPU's speed");
        }
        else if (Array.Find(SelfCheck.BeforeAJob(gpu, cpu, mostBytes), Fails) is { } failed)
        {
            Abandon($"{gpu.Device} disagrees with the CPU on {failed.Name}.");
        }

        cpu.DropIdlePlan();
    }

    private static bool Fails(Comparison comparison) => !SelfCheck.IsRounding(comparison.Difference());

    private void Dismiss(string reason)
    {
        Absence = reason;
        Dispose();
    }
}
