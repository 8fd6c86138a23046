namespace Restore.Kernels;

/// <summary>A device that holds tensors and runs kernels. Use it from one thread at a time.</summary>
public abstract class Backend : IDisposable
{
    private protected Backend()
    {
    }

    /// <summary><c>cpu</c>, <c>cuda</c>, <c>opencl</c> or <c>emulator</c>.</summary>
    public abstract string Name { get; }

    /// <summary>The device's own description of itself.</summary>
    public abstract string Device { get; }

    /// <summary>The bytes that the device can hold.</summary>
    internal abstract long Memory { get; }

    /// <summary>Opens a device.</summary>
    /// <param name="name"><c>cpu</c>, <c>cuda</c>, <c>opencl</c> or <c>emulator</c>; <c>cuda:1</c> picks the second device.</param>
    /// <param name="threads">The threads of the CPU backend; 0 for one a core.</param>
    /// <exception cref="ArgumentException">The name is none of these.</exception>
    /// <exception cref="BackendException">The device is not there.</exception>
    public static Backend Open(string name = "cpu", int threads = 0)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentOutOfRangeException.ThrowIfNegative(threads);
        return name == "cpu" ? CpuBackend.Widest(threads) : Devices.Open(name);
    }

    /// <summary>Ends the threads, or releases the device.</summary>
    public void Dispose()
    {
        Release();
        GC.SuppressFinalize(this);
    }

    internal abstract Storage Allocate(long floats);

    internal abstract void Run<TKernel>(TKernel kernel, int components, ReadOnlySpan<Operand> operands)
        where TKernel : unmanaged, IKernel;

    internal abstract double Reduce<TReduction>(TReduction reduction, int components, ReadOnlySpan<Operand> operands)
        where TReduction : unmanaged, IReduction;

    internal abstract void Gather<TGather>(TGather gather, Tensor target, Tensor source) where TGather : unmanaged, IGather;

    internal abstract FourierPlan PlanFourier(Workspace workspace, Shape shape);

    /// <summary>Waits until everything launched has run, so that it can be timed.</summary>
    internal virtual void Finish()
    {
    }

    private protected abstract void Release();
}
