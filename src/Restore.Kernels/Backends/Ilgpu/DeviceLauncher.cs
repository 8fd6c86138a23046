using Restore.Kernels.Gathers;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>Launches pointwise kernels, reductions and gathers.</summary>
internal sealed class DeviceLauncher(IlgpuBackend backend) : IDisposable
{
    private const int MostPartials = 1024, TermsPerThread = 16;

    private readonly float[] hostPartials = new float[MostPartials];
    private DeviceStorage? partials;

    private DeviceQueue Queue => backend.Queue;

    public void Run<TKernel>(TKernel kernel, int components, Shape extent, ReadOnlySpan<Operand> operands) where TKernel : unmanaged, IKernel
    {
        DeviceOperands bound = Bind(operands);
        Tensor lead = operands[0].Tensor!;
        int count = components == 1 ? lead.Pitch * lead.Shape.Height * extent.Depth : Threads(lead, components);
        Queue.Launch(DeviceKernels.Map, count, new KernelArguments<TKernel>(count, bound, bound.A0.Values, kernel));
    }

    public double Reduce<TReduction>(TReduction reduction, int components, ReadOnlySpan<Operand> operands) where TReduction : unmanaged, IReduction
    {
        partials ??= (DeviceStorage)backend.Allocate(MostPartials);
        Action<KernelArguments<TReduction>> entryPoint = DeviceKernels.Reduce;
        int count = Threads(operands[0].Tensor!, components), size = Queue.GroupSize(entryPoint);
        int groups = Math.Clamp(count / (size * TermsPerThread), 1, MostPartials);
        Queue.Launch(entryPoint, groups * size, new(count, Bind(operands), partials.View, reduction));
        Queue.Download(partials.View.SubView(0, groups), hostPartials);
        double total = hostPartials[0];
        for (int i = 1; i < groups; i++)
        {
            total = TReduction.TakesLargest ? Math.Max(total, hostPartials[i]) : total + hostPartials[i];
        }

        return total;
    }

    public void Gather<TGather>(TGather gather, Tensor target, Tensor source) where TGather : unmanaged, IGather
    {
        int count = Threads(target, 1);
        var arguments = new GatherArguments<TGather>(
            DeviceStorage.Of(target), target.Shape, target.Pitch, new(DeviceStorage.Of(source), source.Shape, source.Pitch), gather);
        Queue.Launch(DeviceKernels.Gather, count, arguments);
    }

    public void Dispose() => partials?.Dispose();

    private static int Threads(Tensor tensor, int components) => tensor.Pitch * tensor.Shape.Rows * components;

    private static DeviceOperands Bind(ReadOnlySpan<Operand> operands)
    {
        Tensor lead = operands[0].Tensor!;
        return new()
        {
            A0 = Bind(operands, 0),
            A1 = Bind(operands, 1),
            A2 = Bind(operands, 2),
            A3 = Bind(operands, 3),
            A4 = Bind(operands, 4),
            A5 = Bind(operands, 5),
            A6 = Bind(operands, 6),
            Depth = lead.Shape.Depth,
            Height = lead.Shape.Height,
            Width = lead.Shape.Width,
            Pitch = lead.Pitch,
            PlaneLength = (int)lead.PlaneLength,
        };
    }

    private static DeviceOperand Bind(ReadOnlySpan<Operand> operands, int index)
    {
        Operand operand = index < operands.Length ? operands[index] : default;
        return new()
        {
            // A constant's view is never read, but the driver wants a real buffer.
            Values = DeviceStorage.Of(operand.Tensor ?? operands[0].Tensor!),
            Constant = operand.Constant,
            ComponentStep = operand.Tensor switch
            {
                null => DeviceOperand.IsConstant,
                { Components: > 1 } tensor => (int)tensor.PlaneLength,
                _ => 0,
            },
        };
    }
}
