using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Cpu.Fourier;

/// <summary>Convolutions on the CPU: two trips through memory each, with the kernels of a sweep folded in.</summary>
internal sealed class CpuFourierPlan<T> : FourierPlan where T : unmanaged, ILane<T>, IVectorLane<T>
{
    private readonly CpuBackend backend;
    private readonly SpectrumLayout<T> layout;
    private readonly SweepPass<T> sweep;
    private readonly FilterPass<T> filter;
    private readonly Tensor spare;
    private Spectrum? sweepSource;
    private Region sweepSupport;

    public CpuFourierPlan(CpuBackend backend, Workspace workspace, Shape shape) : base(workspace, shape)
    {
        this.backend = backend;
        layout = workspace.Own(new SpectrumLayout<T>(shape, backend.Workers.Count));
        sweep = new(backend, layout);
        filter = workspace.Own(new FilterPass<T>(backend.Workers, layout));
        Rows = new(workspace, new SweepStorage(0), 0, shape, 1);
        spare = new(workspace, new SweepStorage(1), 0, shape, 1);
    }

    public override Shape MultiplierShape => filter.MultiplierShape;

    public override Tensor Rows { get; }

    public override Tensor Spare => Lent(spare);

    public override void BeginSweep(Spectrum? source, Region? support = null)
    {
        sweepSource = source;
        sweepSupport = support ?? Region.All(Shape);
        backend.BeginQueue();
    }

    public override void EndSweep(Spectrum? target)
    {
        backend.EndQueue();
        sweep.Run(sweepSource, target, sweepSupport);
    }

    public override void Filter(Spectrum spectrum, Tensor multiplier, bool conjugate = false, Region? wanted = null) =>
        filter.Filter(spectrum, multiplier, conjugate, wanted is { } region ? (region.Z, region.End(0)) : (0, Shape.Depth));

    public override void Couple(Spectrum[] parts, Tensor[] multipliers, Tensor inverse) => filter.Couple(parts, multipliers, inverse);

    protected override Spectrum CreateSpectrum() => new(Home.Reserve((long)layout.SliceStep * Shape.Depth));

    protected override void Complete(Spectrum spectrum, Tensor multiplier) => filter.Complete(spectrum, multiplier);

    protected override (int Z, int Y, int X) FrequencyAt(int row, int column)
    {
        (int position, int lane) = Math.DivRem(column, T.Width);
        (int block, int y) = layout.IsStack ? Math.DivRem(row, Shape.Height) : (row, position);
        return (
            layout.IsStack ? layout.AlongZ.Factors.FrequencyAt(position) : 0,
            layout.AlongY.Factors.FrequencyAt(y),
            layout.AlongX.FrequencyAt(block * T.Width + lane));
    }
}
