using Restore.Kernels.Backends;

namespace Restore.App.Hardware;

/// <summary>The backend that the user named, or the best one for each job. It is opened on first use.</summary>
/// <param name="name">A backend's name, or "auto".</param>
/// <param name="threads">For the CPU backend; 0 for all cores.</param>
/// <param name="findGpu">Opens a real GPU, or gives null.</param>
internal sealed class Machine(string name, int threads, Func<Backend?>? findGpu = null) : IDisposable
{
    // Below this, compiling the kernels for a GPU takes longer than the CPU needs for the whole job.
    private const long LeastPixelsForGpu = 8_000_000;

    private Backend? named, cpu, gpu;
    private bool hasLooked;

    /// <summary>Why "auto" chose the CPU, once it has.</summary>
    public string? Reason { get; private set; }

    /// <summary>What went wrong with a GPU that "auto" tried.</summary>
    public List<string> Warnings { get; } = [];

    private Backend Cpu => cpu ??= Backend.Open("cpu", threads);

    public static Backend OpenNamed(string name, int threads)
    {
        try
        {
            return Backend.Open(name, threads);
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

    /// <summary>Does work of about this many pixels. Under "auto", work that a GPU fails at is done again on the CPU.</summary>
    public TResult Run<TResult>(long pixels, Func<Backend, TResult> work)
    {
        Backend backend = name != "auto" ? named ??= OpenNamed(name, threads) : Choose(pixels);
        try
        {
            return work(backend);
        }
        catch (BackendException error) when (backend == gpu)
        {
            Abandon(error.Message);
            return work(Cpu);
        }
        catch (BackendException error)
        {
            throw new BackendException($"{error.Message} Use --backend cpu.", error);
        }
    }

    public void Dispose()
    {
        named?.Dispose();
        cpu?.Dispose();
        gpu?.Dispose();
    }

    private Backend Choose(long pixels)
    {
        if (pixels >= LeastPixelsForGpu && !hasLooked)
        {
            hasLooked = true;
            Reason = "no GPU was found";
            Look();
        }

        Reason = gpu is not null ? null : Reason ?? "the job is too small to gain from a GPU";
        return gpu ?? Cpu;
    }

    private void Look()
    {
        try
        {
            gpu = (findGpu ?? GpuFinder.Open)();
            if (gpu is not null && SelfCheck.Quick.FirstOrDefault(probe => !(SelfCheck.Difference(probe, gpu, Cpu) <= SelfCheck.Tolerance)) is { } failed)
            {
                Abandon($"{gpu.Device} disagrees with the CPU on {failed.Name}.");
            }
        }
        catch (BackendException error)
        {
            Abandon(error.Message);
        }
    }

    private void Abandon(string cause)
    {
        Warnings.Add($"{cause} The CPU is used instead.");
        Reason = "the GPU failed";
        gpu?.Dispose();
        gpu = null;
    }
}
