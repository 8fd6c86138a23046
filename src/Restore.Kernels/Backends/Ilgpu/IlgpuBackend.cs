using ILGPU;
using ILGPU.Runtime;
using Restore.Kernels.Backends.Ilgpu.Fourier;
using Restore.Kernels.Backends.Ilgpu.Launching;
using Restore.Kernels.Backends.Ilgpu.Transfers;
using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>Runs kernels through ILGPU. The host waits only when it reads values back.</summary>
internal sealed class IlgpuBackend(string kind, Accelerator accelerator) : Backend
{
    private DeviceLauncher? launcher;
    private Staging? staging;
    private long? memory;

    public override string Name => kind;

    public override string Device => accelerator.Name.Trim();

    public DeviceQueue Queue { get; } = new(accelerator);

    public DeviceLauncher Launcher => launcher ??= new(this);

    public Staging Staging => staging ??= new(Queue);

    /// <summary>The bytes of shared memory that a group may have.</summary>
    public int SharedBytes => accelerator.MaxSharedMemoryPerGroup;

    internal override long Memory => memory ??= Queue.FreeBytes() + HeldBytes ?? accelerator.MemorySize;

    internal override long LargestBuffer { get; } = DeviceTraits.LargestBuffer(accelerator.Device);

    internal override bool SharesHostMemory { get; } = DeviceTraits.SharesHostMemory(accelerator.Device);

    public ArrayView<float> Table(Workspace workspace, float[] values)
    {
        ArrayView<float> view = ((DeviceStorage)workspace.Reserve(values.Length)).View;
        Queue.Upload(values, view);
        return view;
    }

    internal override Storage Allocate(long floats, bool sparse = false)
    {
        // Some drivers promise any amount and fail later, in a kernel.
        long bytes = floats * sizeof(float);
        bool Fits() => bytes <= LargestBuffer && HeldBytes + bytes <= Memory;
        if (!Fits())
        {
            DropIdlePlan();
        }

        if (!Fits())
        {
            string limit = bytes <= LargestBuffer ? $"{Memory >> 20} MB" : $"largest buffer, {LargestBuffer >> 20} MB,";
            throw new BackendException($"The job does not fit the {limit} of {Device}.") { IsShortOfMemory = true };
        }

        return new DeviceStorage(Queue, Queue.Allocate(floats));
    }

    internal override void Run<TKernel>(TKernel kernel, int components, Shape extent, ReadOnlySpan<Operand> operands) =>
        Launcher.Run(kernel, components, extent, operands);

    internal override double Reduce<TReduction>(TReduction reduction, int components, ReadOnlySpan<Operand> operands) =>
        Launcher.Reduce(reduction, components, operands);

    internal override void Gather<TGather>(TGather gather, Tensor target, Tensor source) => Launcher.Gather(gather, target, source);

    internal override void ReturnPlan(FourierPlan plan)
    {
        // A sweep that an error left open must not swallow the next user's kernels.
        Launcher.EndSweep();
        base.ReturnPlan(plan);
    }

    internal override void RefreshMemory() => memory = null;

    internal override void Finish() => Queue.Wait();

    internal override FourierPlan PlanFourier(Workspace home, Shape shape) => new DeviceFourierPlan(this, home, shape);

    private protected override void Release()
    {
        launcher?.Dispose();
        staging?.Dispose();
        Queue.Dispose();
    }
}
