using Restore.Kernels.Backends;
using Restore.Kernels.Backends.Cpu;
using Restore.Kernels.Backends.Ilgpu;
using Restore.Kernels.Fourier;
using Restore.Kernels.Gathers;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;
using Restore.Kernels.Tensors;

namespace Restore.Kernels;

/// <summary>A device that holds tensors and runs kernels. Runs from several threads take turns on it.</summary>
public abstract class Backend : IDisposable
{
    /// <summary>The most floats in one component of a tensor, since indices within it have 32 bits.</summary>
    internal const long LongestPlane = 1 << 30;

    // A plan keeps the transfer function of each blur that it has met.
    private const int MostKeptTransfers = 8;

    private static readonly TimeSpan LookAtCancellation = TimeSpan.FromMilliseconds(50);

    private readonly Lock turns = new();
    private FourierPlan? idlePlan;

    private protected Backend()
    {
    }

    /// <summary><c>cpu</c>, <c>cuda</c>, <c>opencl</c> or <c>emulator</c>.</summary>
    public abstract string Name { get; }

    /// <summary>The device's own description of itself.</summary>
    public abstract string Device { get; }

    /// <summary>The bytes that the device can hold.</summary>
    internal abstract long Memory { get; }

    /// <summary>The most bytes in one buffer, whatever the memory.</summary>
    internal virtual long LargestBuffer => long.MaxValue;

    /// <summary>Whether the device's arrays take the host's memory, as those of a processor or an integrated GPU do.</summary>
    internal virtual bool SharesHostMemory => true;

    /// <summary>While this is set, it gathers the size in bytes of every new buffer.</summary>
    internal HashSet<long>? BufferSizes { get; set; }

    /// <summary>The bytes that workspaces and plans hold now.</summary>
    internal long HeldBytes { get; private set; }

    /// <summary>The most that they have held since this was last set.</summary>
    internal long PeakBytes { get; set; }

    /// <summary>Opens a device.</summary>
    /// <param name="name"><c>cpu</c>, <c>cuda</c>, <c>opencl</c> or <c>emulator</c>; <c>cuda:1</c> picks the second device.
    /// <c>auto</c> is the best GPU with memory of its own that agrees with the CPU, and else the CPU; <see cref="Name"/> tells which.</param>
    /// <param name="threads">The threads of the CPU backend; 0 for one a core.</param>
    /// <exception cref="ArgumentException">The name is none of these.</exception>
    /// <exception cref="BackendException">The device is not there.</exception>
    public static Backend Open(string name = "cpu", int threads = 0)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentOutOfRangeException.ThrowIfNegative(threads);
        return name switch
        {
            "cpu" => CpuBackend.Widest(threads),
            "auto" => GpuFinder.CardOr(CpuBackend.Widest(threads)),
            _ => Devices.Open(name),
        };
    }

    /// <summary>Ends the threads, or releases the device.</summary>
    public void Dispose()
    {
        using IDisposable turn = TakeTurn(default);
        DropIdlePlan();
        Release();
        GC.SuppressFinalize(this);
    }

    /// <summary>Waits until no other thread has the backend, and keeps it until the result is disposed.</summary>
    internal IDisposable TakeTurn(CancellationToken cancellation)
    {
        while (!turns.TryEnter(LookAtCancellation))
        {
            cancellation.ThrowIfCancellationRequested();
        }

        return new Turn(turns);
    }

    /// <summary>Memory of zeros. <paramref name="sparse"/> says that little of it will be written.</summary>
    internal abstract Storage Allocate(long floats, bool sparse = false);

    /// <summary>An array of zeros on the host, which may not be used once <paramref name="owner"/> is disposed.</summary>
    internal virtual float[] HostArray(int length, Workspace owner) => HugePages.Array(length);

    internal abstract void Run<TKernel>(TKernel kernel, int components, Shape extent, ReadOnlySpan<Operand> operands)
        where TKernel : unmanaged, IKernel;

    internal abstract double Reduce<TReduction>(TReduction reduction, int components, ReadOnlySpan<Operand> operands)
        where TReduction : unmanaged, IReduction;

    internal abstract void Gather<TGather>(TGather gather, Tensor target, Tensor source) where TGather : unmanaged, IGather;

    /// <summary>Counts one new buffer, or the release of several.</summary>
    internal void Account(long bytes)
    {
        HeldBytes += bytes;
        PeakBytes = Math.Max(PeakBytes, HeldBytes);
        if (bytes > 0)
        {
            BufferSizes?.Add(bytes);
        }
    }

    /// <summary>Has <see cref="Memory"/> asked for again, since other programs take and release it.</summary>
    internal virtual void RefreshMemory()
    {
    }

    /// <summary>The floats in one component of a tensor, if this device's kernels can index so many.</summary>
    internal long CheckedPlaneLength(Shape shape)
    {
        long length = Tensor.PlaneLengthOf(shape);
        return length <= LongestPlane || this is CpuBackend
            ? length
            : throw new BackendException($"A grid of {shape} does not fit {Device}, which can index {LongestPlane} pixels.") { IsShortOfMemory = true };
    }

    /// <summary>Refuses a device's result that is not finite, which no later step may mistake for pixels.</summary>
    internal void CheckResult(float[] values)
    {
        if (this is not CpuBackend && !Array.TrueForAll(values, float.IsFinite))
        {
            throw new BackendException($"{Device} gave a result that is not finite.");
        }
    }

    /// <summary>The last plan serves again if it fits, with its PSF spectra: the tiles and files of a batch share them.</summary>
    internal FourierPlan TakePlan(Shape shape)
    {
        if (idlePlan is { } kept && kept.Shape == shape && kept.CachedCount <= MostKeptTransfers)
        {
            idlePlan = null;
            return kept;
        }

        DropIdlePlan();
        var home = new Workspace(this);
        try
        {
            return PlanFourier(home, shape);
        }
        catch
        {
            home.Dispose();
            throw;
        }
    }

    internal virtual void ReturnPlan(FourierPlan plan)
    {
        DropIdlePlan();
        idlePlan = plan;
    }

    internal void DropIdlePlan()
    {
        idlePlan?.Home.Dispose();
        idlePlan = null;
    }

    /// <summary>Waits until everything launched has run, so that it can be timed.</summary>
    internal virtual void Finish()
    {
    }

    internal abstract FourierPlan PlanFourier(Workspace home, Shape shape);

    private protected abstract void Release();

    private sealed class Turn(Lock turns) : IDisposable
    {
        public void Dispose() => turns.Exit();
    }
}
