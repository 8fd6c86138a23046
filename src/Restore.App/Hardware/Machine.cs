using Restore.App.Terminal;

namespace Restore.App.Hardware;

/// <summary>The backend that the user named, or the best one for each job. It is opened on first use.</summary>
/// <param name="name">A backend's name, or "auto".</param>
/// <param name="threads">For the CPU backend; 0 for all cores.</param>
/// <param name="platform">Opens devices.</param>
/// <param name="memoryLimit">The user's limit for the process, if any.</param>
internal sealed class Machine(string name, int threads, Platform platform, long? memoryLimit = null) : IDisposable
{
    private readonly AutomaticGpu gpu = new(platform, memoryLimit);
    private Backend? named, cpu;
    private bool hasFallenBack;

    /// <summary>Why "auto" gave the last job to the CPU.</summary>
    public string? Reason { get; private set; }

    /// <summary>That reason in brackets if the job began on a GPU, and otherwise nothing.</summary>
    public string FallbackNote => hasFallenBack ? $" ({Reason})" : "";

    /// <summary>What went wrong with a GPU that "auto" tried.</summary>
    public IReadOnlyList<string> Warnings => gpu.Warnings;

    private Backend Cpu => cpu ??= platform.Open("cpu", threads);

    public static Backend OpenNamed(string name, int threads, Platform platform)
    {
        try
        {
            return platform.Open(name, threads);
        }
        catch (ArgumentException error)
        {
            throw new InvalidInputException($"--backend: {error.Message}", error);
        }
        catch (BackendException error)
        {
            throw new BackendException($"{error.Message} Use --backend cpu; 'restore devices' lists what is here.", error);
        }
    }

    /// <summary>A device that computes wrongly can cause any error but an interruption and those of files.</summary>
    public static bool MayComeFromDevice(Exception error) =>
        error.GetBaseException() is not (OperationCanceledException or IOException or UnauthorizedAccessException) || error is BackendException;

    /// <summary>Whether work that fails on this backend is done again on the CPU.</summary>
    public bool HasFallback(Backend backend) => backend == gpu.Backend;

    /// <summary>Does work of about this many pixels. Under "auto", work that a GPU fails at is done again on the CPU.</summary>
    public TResult Run<TResult>(long pixels, Func<Backend, TResult> work)
    {
        Reason = null;
        hasFallenBack = false;
        if (name != "auto")
        {
            return OnNamed(work);
        }

        if (pixels >= platform.LeastPixelsForGpu)
        {
            gpu.Look(Cpu);
        }

        if (gpu.Backend is not { } device)
        {
            Reason = gpu.Absence;
            return work(Cpu);
        }

        Exception failure;
        try
        {
            device.RefreshMemory();
            return work(device);
        }
        catch (Exception error) when (MayComeFromDevice(error))
        {
            failure = error;
        }

        return FallBack(device, failure, work);
    }

    public void Dispose()
    {
        gpu.Dispose();
        cpu?.Dispose();
        named?.Dispose();
    }

    private TResult OnNamed<TResult>(Func<Backend, TResult> work)
    {
        named ??= OpenNamed(name, threads, platform);
        try
        {
            named.RefreshMemory();
            return work(named);
        }
        catch (BackendException error)
        {
            throw new BackendException($"{error.Message} Use --backend cpu.", error);
        }
    }

    private TResult FallBack<TResult>(Backend device, Exception failure, Func<Backend, TResult> work)
    {
        hasFallenBack = true;
        if (failure is UnsuitedDeviceException or BackendException { IsShortOfMemory: true })
        {
            // The GPU stays, for the smaller files of a batch.
            Reason = failure.Message.TrimEnd('.');
            device.DropIdlePlan();
            return work(Cpu);
        }

        if (failure is BackendException)
        {
            gpu.Abandon(failure.Message);
            Reason = gpu.Absence;
            return work(Cpu);
        }

        // Bad input, or a step that diverges, fails on the CPU too. The GPU is blamed only if it does not.
        device.DropIdlePlan();
        TResult result = work(Cpu);
        gpu.Abandon($"{device.Device} failed at work that the CPU can do: {failure.Message.Split(". ")[0]}");
        Reason = gpu.Absence;
        return result;
    }
}
