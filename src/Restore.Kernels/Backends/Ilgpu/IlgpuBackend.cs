using System.Numerics;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;

namespace Restore.Kernels;

/// <summary>What a device has been asked to do so far.</summary>
internal record struct DeviceTraffic(long Launches, long Waits, long BytesMoved, long Compilations);

/// <summary>Runs kernels through ILGPU, in order on one stream. The host waits only when it reads values back.</summary>
internal sealed class IlgpuBackend(string kind, Context context, Accelerator accelerator) : Backend
{
    private const int MostPartials = 1024;

    // ILGPU's own cache holds weak references, so the loaded kernels are kept here.
    private readonly Dictionary<Delegate, Delegate> launchers = [];
    private readonly List<Kernel> kernels = [];
    private readonly float[] hostPartials = new float[MostPartials];
    private DeviceStorage? partials;
    private DeviceTraffic traffic;

    public override string Name => kind;

    public override string Device => accelerator.Name.Trim();

    public DeviceTraffic Traffic => traffic;

    /// <summary>The threads of a group: a power of two.</summary>
    public int GroupSize { get; } = 1 << BitOperations.Log2((uint)Math.Min(DeviceKernels.GroupLimit, accelerator.MaxNumThreadsPerGroup));

    public AcceleratorStream Stream => accelerator.DefaultStream;

    internal override long Memory => accelerator.MemorySize;

    /// <summary>The launcher of an entry point, which is compiled on first use. It takes the stream and the size first.</summary>
    public TLauncher Launcher<TLauncher>(Delegate entryPoint) where TLauncher : Delegate
    {
        traffic.Launches++;
        if (!launchers.TryGetValue(entryPoint, out Delegate? launcher))
        {
            launchers[entryPoint] = launcher = Guarded(
                $"compile the kernel {entryPoint.Method}", () => Load(entryPoint.Method).CreateLauncherDelegate<TLauncher>());
        }

        return (TLauncher)launcher;
    }

    public static EntryPointDescription Describe(System.Reflection.MethodInfo entryPoint) =>
        entryPoint.GetParameters()[0].ParameterType == typeof(Index1D)
            ? EntryPointDescription.FromImplicitlyGroupedKernel(entryPoint)
            : EntryPointDescription.FromExplicitlyGroupedKernel(entryPoint);

    public float[] Download(ArrayView<float> view)
    {
        var values = new float[view.Length];
        Download(view, values);
        return values;
    }

    public void Upload(float[] values, ArrayView<float> view)
    {
        Moved(view);
        view.CopyFromCPU(Stream, (ReadOnlySpan<float>)values);
    }

    public ArrayView<float> Table(Workspace workspace, float[] values)
    {
        ArrayView<float> view = ((DeviceStorage)workspace.Reserve(values.Length)).View;
        Upload(values, view);
        return view;
    }

    internal override Storage Allocate(long floats, bool sparse = false)
    {
        // Some drivers promise any amount and fail later, in a kernel. Kernels index with 32 bits.
        if (floats > int.MaxValue / 2 || HeldBytes + floats * sizeof(float) > Memory)
        {
            throw new BackendException($"The job does not fit the {Memory >> 20} MB of {Device}.");
        }

        return Guarded($"allocate {floats * sizeof(float) >> 20} MB", () =>
        {
            var buffer = accelerator.Allocate1D<float>(floats);
            buffer.MemSetToZero(Stream);
            return new DeviceStorage(this, buffer);
        });
    }

    internal override void Run<TKernel>(TKernel kernel, int components, ReadOnlySpan<Operand> operands) =>
        Launcher<Action<AcceleratorStream, Index1D, Parameters<TKernel>, DeviceOperands>>(DeviceKernels.Map<TKernel>)(
            Stream, Threads(operands[0].Tensor!, components), new(kernel), Bind(operands));

    internal override double Reduce<TReduction>(TReduction reduction, int components, ReadOnlySpan<Operand> operands)
    {
        partials ??= (DeviceStorage)Allocate(MostPartials);
        int count = Threads(operands[0].Tensor!, components);
        int groups = Math.Clamp(count / (GroupSize * 16), 1, MostPartials);
        Launcher<Action<AcceleratorStream, KernelConfig, Parameters<TReduction>, DeviceOperands, int, ArrayView<float>>>(DeviceKernels.Reduce<TReduction>)(
            Stream, new KernelConfig(groups, GroupSize), new(reduction), Bind(operands), count, partials.View);
        Download(partials.View.SubView(0, groups), hostPartials.AsSpan(0, groups));
        double total = hostPartials[0];
        for (int i = 1; i < groups; i++)
        {
            total = TReduction.TakesLargest ? Math.Max(total, hostPartials[i]) : total + hostPartials[i];
        }

        return total;
    }

    internal override void Gather<TGather>(TGather gather, Tensor target, Tensor source) =>
        Launcher<Action<AcceleratorStream, Index1D, Parameters<TGather>, DeviceSource, ArrayView<float>, Shape, int>>(DeviceKernels.Gather<TGather>)(
            Stream, Threads(target, 1), new(gather), new(DeviceStorage.Of(source), source.Shape, source.Pitch), DeviceStorage.Of(target), target.Shape, target.Pitch);

    private protected override FourierPlan PlanFourier(Workspace home, Shape shape) => new DeviceFourierPlan(this, home, shape);

    internal override void Finish()
    {
        traffic.Waits++;
        Stream.Synchronize();
    }

    private protected override void Release()
    {
        partials?.Dispose();
        partials = null;
        kernels.ForEach(kernel => kernel.Dispose());
        accelerator.Dispose();
        context.Dispose();
    }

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
            ComponentStep = operand.Tensor is not { } tensor ? DeviceOperand.IsConstant : tensor.Components > 1 ? (int)tensor.PlaneLength : 0,
        };
    }

    private Kernel Load(System.Reflection.MethodInfo entryPoint)
    {
        traffic.Compilations++;
        var description = Describe(entryPoint);
        var compiled = accelerator.CompileKernel(description, new KernelSpecialization(GroupSize, null));
        compiled = compiled is CLCompiledKernel source ? OpenClCompatibility.Rewrite(source) : compiled;
        kernels.Add(description.IndexType == IndexType.Index1D
            ? accelerator.LoadImplicitlyGroupedKernel(compiled, GroupSize)
            : accelerator.LoadKernel(compiled));
        return kernels[^1];
    }

    private void Download(ArrayView<float> view, Span<float> values)
    {
        Moved(view);
        view.CopyToCPU(Stream, values);
    }

    private void Moved(ArrayView<float> view)
    {
        traffic.Waits++;
        traffic.BytesMoved += view.LengthInBytes;
    }

    private TResult Guarded<TResult>(string action, Func<TResult> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is AcceleratorException or InternalCompilerException or NotSupportedException or OutOfMemoryException)
        {
            throw new BackendException($"{Device} could not {action}: {error.GetBaseException().Message}", error);
        }
    }
}
