using BenchmarkDotNet.Attributes;

namespace Restore.Benchmarks;

/// <summary>Times one step of some work on each backend. RESTORE_BACKENDS=cpu,opencl chooses them; the default is the CPU.</summary>
public abstract class StepBenchmark
{
    private readonly Stack<IDisposable> owned = [];
    private Backend device = null!;
    private Action step = null!;

    public static IEnumerable<string> Backends => (Environment.GetEnvironmentVariable("RESTORE_BACKENDS") ?? "cpu").Split(',');

    [ParamsSource(nameof(Backends))]
    public string Backend { get; set; } = "cpu";

    [GlobalSetup]
    public void Open() => step = Prepare(device = Own(Kernels.Backend.Open(Backend)));

    [GlobalCleanup]
    public void Close()
    {
        while (owned.TryPop(out IDisposable? resource))
        {
            resource.Dispose();
        }
    }

    [Benchmark]
    public void Once()
    {
        step();
        device.Finish();
    }

    protected abstract Action Prepare(Backend backend);

    protected TResource Own<TResource>(TResource resource) where TResource : IDisposable
    {
        owned.Push(resource);
        return resource;
    }
}
