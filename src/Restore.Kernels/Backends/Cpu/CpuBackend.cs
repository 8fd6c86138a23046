using System.Runtime.Intrinsics;
using Restore.Kernels.Backends.Cpu.Fourier;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Cpu;

using System.Runtime.Intrinsics.X86;

/// <summary>Runs kernels on the processor's vectors and cores, at once or queued up for a sweep.</summary>
internal abstract unsafe class CpuBackend : Backend, IParallelJob
{
    // Fixed, so that sums are added in the same order whatever the number of threads.
    private const int PixelsPerItem = 16384;

    // The kernels of a sweep take turns on about this many pixels, which stay in the first-level cache.
    private const int PixelsPerTurn = 2048;

    private KernelCall[] queue = GC.AllocateArray<KernelCall>(16, pinned: true);
    private StoragePool? pool;
    private double[] partials = [];
    private int queued, rowsPerItem, rowCount;
    private bool sweeping, takesLargest;

    protected CpuBackend(int threads) => Workers = new(threads > 0 ? threads : Environment.ProcessorCount);

    public override string Name => "cpu";

    public Workers Workers { get; }

    internal override long Memory => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private KernelCall* Queue => (KernelCall*)Unsafe.AsPointer(ref queue[0]);

    public static CpuBackend Widest(int threads)
    {
        if (Vector512.IsHardwareAccelerated && Avx512F.IsSupported)
        {
            return new CpuBackend<Lane512>(threads);
        }

        return Avx2.IsSupported ? new CpuBackend<Lane256>(threads) : new CpuBackend<Lane128>(threads);
    }

    /// <summary>One thread, for many pieces of work of one size.</summary>
    public static CpuBackend ForRepeatedWork()
    {
        CpuBackend backend = Widest(1);
        backend.pool = new();
        return backend;
    }

    public void BeginQueue() => (sweeping, queued) = (true, 0);

    public void EndQueue() => sweeping = false;

    /// <summary>Runs the queued kernels on the rows that <paramref name="rows"/> holds.</summary>
    [MethodImpl(Hot)]
    public void RunQueue(int first, int end, int pitch, float* rows, float* spare)
    {
        int step = Math.Max(1, PixelsPerTurn / pitch);
        for (int row = first; row < end; row += step, rows += step * pitch)
        {
            for (int i = 0; i < queued; i++)
            {
                KernelCall.Run(Queue + i, row, Math.Min(end, row + step), rows, spare);
            }
        }
    }

    [MethodImpl(Hot)]
    void IParallelJob.Execute(int item, int worker) =>
        partials[item] = KernelCall.Run(Queue, item * rowsPerItem, Math.Min(rowCount, (item + 1) * rowsPerItem), largest: takesLargest);

    internal override Storage Allocate(long floats, bool sparse = false) => pool?.Take(floats) ?? new HostStorage(floats, sparse);

    internal override float[] HostArray(int length, Workspace owner) => pool?.Lend(length, owner) ?? base.HostArray(length, owner);

    internal override void ReturnPlan(FourierPlan plan)
    {
        // A sweep that an error left open must not swallow the next user's kernels.
        EndQueue();
        base.ReturnPlan(plan);
    }

    private protected override void Release()
    {
        Workers.Dispose();
        pool?.Dispose();
    }

    /// <summary>Queues a kernel if a sweep is open, and otherwise runs it.</summary>
    private protected ref KernelCall Submit<TParameters>(
        delegate*<KernelCall*, Addresses*, int, int, double> loop, TParameters kernel, int components, ReadOnlySpan<Operand> operands)
        where TParameters : unmanaged
    {
        if (sweeping && queued == queue.Length)
        {
            KernelCall[] longer = GC.AllocateArray<KernelCall>(2 * queued, pinned: true);
            queue.CopyTo(longer, 0);
            queue = longer;
        }

        ref KernelCall call = ref queue[sweeping ? queued++ : 0];
        call.Loop = loop;
        call.Bind(kernel, components, operands, sweeping);
        return ref call;
    }

    private protected void RunUnlessQueued()
    {
        if (!sweeping)
        {
            RunNow(largest: false);
        }
    }

    private protected double RunNow(bool largest)
    {
        if (sweeping)
        {
            throw new InvalidOperationException("Only pointwise kernels and stencils can be part of a sweep.");
        }

        rowCount = Queue->Depth * Queue->Height;
        rowsPerItem = Math.Max(1, PixelsPerItem / Queue->Pitch);
        takesLargest = largest;
        int items = (rowCount + rowsPerItem - 1) / rowsPerItem;
        if (partials.Length < items)
        {
            partials = new double[items];
        }

        Workers.Run(this, items);
        double total = partials[0];
        for (int i = 1; i < items; i++)
        {
            total = largest ? Math.Max(total, partials[i]) : total + partials[i];
        }

        return total;
    }
}

/// <summary>The CPU backend for one vector width.</summary>
internal sealed unsafe class CpuBackend<T>(int threads) : CpuBackend(threads) where T : unmanaged, ILane<T>, IVectorLane<T>
{
    public override string Device => $"{Workers.Count} x {T.Width * 32}-bit vectors";

    internal override void Run<TKernel>(TKernel kernel, int components, Shape extent, ReadOnlySpan<Operand> operands)
    {
        Submit(&VectorLoops<T>.Map<TKernel>, kernel, components, operands).Extent = extent;
        RunUnlessQueued();
    }

    internal override double Reduce<TReduction>(TReduction reduction, int components, ReadOnlySpan<Operand> operands)
    {
        Submit(&VectorLoops<T>.Reduce<TReduction>, reduction, components, operands);
        return RunNow(TReduction.TakesLargest);
    }

    internal override void Gather<TGather>(TGather gather, Tensor target, Tensor source)
    {
        Submit(&VectorLoops<T>.Gather<TGather>, new GatherParameters<TGather>(gather, new(source)), 1, [target]);
        RunNow(largest: false);
    }

    internal override FourierPlan PlanFourier(Workspace home, Shape shape) => new CpuFourierPlan<T>(this, home, shape);
}
