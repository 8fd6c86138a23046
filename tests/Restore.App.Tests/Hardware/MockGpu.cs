using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.App.Tests;

/// <summary>Computes on the CPU, and poses as a card with limits and faults of a test's choice.</summary>
internal sealed class MockGpu : Backend
{
    private readonly Backend cpu = Open();

    public override string Name => "opencl";

    public override string Device => "Mock GPU";

    public long Bytes { get; init; } = 8L << 30;

    public long BufferBytes { get; init; } = long.MaxValue;

    public bool IsIntegrated { get; init; }

    /// <summary>Called with the first operand of every kernel, once that has been launched.</summary>
    public Action<Tensor>? AfterKernel { get; set; }

    public long LargestAllocation { get; private set; }

    internal override long Memory => Bytes;

    internal override long LargestBuffer => BufferBytes;

    internal override bool SharesHostMemory => IsIntegrated;

    internal override Storage Allocate(long floats, bool sparse = false)
    {
        long bytes = floats * sizeof(float);
        LargestAllocation = Math.Max(LargestAllocation, bytes);
        return bytes <= BufferBytes && HeldBytes + bytes <= Bytes
            ? cpu.Allocate(floats, sparse)
            : throw new BackendException("The job does not fit.") { IsShortOfMemory = true };
    }

    internal override void Run<TKernel>(TKernel kernel, int components, Shape extent, ReadOnlySpan<Operand> operands)
    {
        cpu.Run(kernel, components, extent, operands);
        if (operands[0].Tensor is { Storage: not SweepStorage } first)
        {
            AfterKernel?.Invoke(first);
        }
    }

    internal override double Reduce<TReduction>(TReduction reduction, int components, ReadOnlySpan<Operand> operands) =>
        cpu.Reduce(reduction, components, operands);

    internal override void Gather<TGather>(TGather gather, Tensor target, Tensor source) => cpu.Gather(gather, target, source);

    internal override void ReturnPlan(FourierPlan plan)
    {
        ((Kernels.Backends.Cpu.CpuBackend)cpu).EndQueue();
        base.ReturnPlan(plan);
    }

    internal override FourierPlan PlanFourier(Workspace home, Shape shape) => cpu.PlanFourier(home, shape);

    private protected override void Release() => cpu.Dispose();
}
