using Restore.Kernels.Gathers;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Backends.Ilgpu.Launching;

/// <summary>Launches pointwise kernels, reductions and gathers, or holds the kernels back for a sweep.</summary>
internal sealed class DeviceLauncher(IlgpuBackend backend) : IDisposable
{
    // Threads take several pixels each, so long as there are groups enough to fill a large card.
    private const int AmpleGroups = 512, MostPixelsPerThread = 16;
    private const int UsualPartials = 1024, LeastTermsPerThread = 16;

    private readonly WorkTypes types = new();
    private List<PendingKernel>? sweep;
    private float[] hostPartials = [];
    private DeviceStorage? partials;

    private DeviceQueue Queue => backend.Queue;

    public void BeginSweep() => sweep = [];

    /// <summary>Returns the kernels that were held back.</summary>
    public PendingKernel[] EndSweep()
    {
        PendingKernel[] kernels = [.. sweep ?? []];
        sweep = null;
        return kernels;
    }

    public void Run<TKernel>(TKernel kernel, int components, Shape extent, ReadOnlySpan<Operand> operands) where TKernel : unmanaged, IKernel
    {
        var pending = new PendingKernel(kernel, components, extent, [.. operands]);
        if (sweep is null)
        {
            Map([pending]);
        }
        else
        {
            sweep.Add(pending);
        }
    }

    public void Gather<TGather>(TGather gather, Tensor target, Tensor source) where TGather : unmanaged, IGather =>
        Map([new(gather, 1, target.Shape, [target, source])]);

    public double Reduce<TReduction>(TReduction reduction, int components, ReadOnlySpan<Operand> operands)
        where TReduction : unmanaged, IReduction
    {
        Shape shape = operands[0].Tensor!.Shape;
        var launch = new ReduceLaunch(this, shape, components, TReduction.TakesLargest);
        Bind([new(reduction, components, shape, [.. operands])], launch);
        Queue.Download(partials!.View.SubView(0, launch.Groups), hostPartials);
        double total = hostPartials[0];
        for (int i = 1; i < launch.Groups; i++)
        {
            total = TReduction.TakesLargest ? Math.Max(total, hostPartials[i]) : total + hostPartials[i];
        }

        return total;
    }

    /// <summary>Runs kernels in one launch. They have one shape and one number of components.</summary>
    public void Map(ReadOnlySpan<PendingKernel> kernels)
    {
        Shape shape = kernels[0].Operands[0].Tensor!.Shape;
        Shape extent = kernels.Length == 1 ? kernels[0].Extent : shape;
        Bind(kernels, new MapLaunch(Queue, shape, extent, kernels[0].Components));
    }

    public void Bind(ReadOnlySpan<PendingKernel> kernels, IWorkUser user) => types.Bind(kernels, user);

    public void Dispose() => partials?.Dispose();

    private static int PixelsPerThread(Shape extent, int components, int threads) =>
        (int)(Tensor.PlaneLengthOf(extent) * components / threads);

    private DeviceStorage PartialsFor(int groups)
    {
        if (partials is null || hostPartials.Length < groups)
        {
            partials?.Dispose();
            partials = null;
            hostPartials = new float[Math.Max(groups, 2 * UsualPartials)];
            partials = (DeviceStorage)backend.Allocate(hostPartials.Length);
        }

        return partials;
    }

    private sealed class MapLaunch(DeviceQueue queue, Shape shape, Shape extent, int components) : IWorkUser
    {
        public void Use<TWork>(TWork work) where TWork : struct, IPixelWork<TWork>
        {
            Action<MapArguments<TWork>> entryPoint = DeviceKernels.Map;
            int size = queue.GroupSize(entryPoint);
            int pixels = Math.Clamp(PixelsPerThread(extent, components, AmpleGroups * size), 1, MostPixelsPerThread);
            var walk = new Walk(shape, extent, components, size, pixels);
            queue.LaunchGroups(entryPoint, walk.Groups, new(work, walk));
        }
    }

    private sealed class ReduceLaunch(DeviceLauncher launcher, Shape shape, int components, bool takesLargest) : IWorkUser
    {
        public int Groups { get; private set; }

        public void Use<TWork>(TWork work) where TWork : struct, IPixelWork<TWork>
        {
            Action<ReduceArguments<TWork>> entryPoint = DeviceKernels.Reduce;
            int size = launcher.Queue.GroupSize(entryPoint);
            int terms = Math.Max(LeastTermsPerThread, PixelsPerThread(shape, components, UsualPartials * size));
            var walk = new Walk(shape, shape, components, size, terms);
            Groups = walk.Groups;
            launcher.Queue.LaunchGroups(entryPoint, Groups, new(work, launcher.PartialsFor(Groups).View, walk, takesLargest ? 1 : 0));
        }
    }
}
