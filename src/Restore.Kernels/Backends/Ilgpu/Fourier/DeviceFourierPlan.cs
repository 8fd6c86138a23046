using Restore.Kernels.Backends.Ilgpu.Launching;
using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>
/// Convolutions on an ILGPU device: one trip through memory for each axis and direction, but for the slowest and the
/// fastest axis, which go there and back in one. A spectrum is a tensor with a real and an imaginary component.
/// </summary>
internal sealed class DeviceFourierPlan : FourierPlan
{
    // What the transform along x multiplies by.
    private const float Gain = 2;

    private readonly IlgpuBackend backend;
    private readonly DeviceSpectrumLayout layout;
    private readonly DeviceSweep sweep;
    private readonly DeviceAxis alongY, slowest;
    private readonly Dictionary<Spectrum, Tensor> tensors = [];
    private readonly Tensor spare;
    private Spectrum? sweepSource;
    private Region sweepSupport;

    public DeviceFourierPlan(IlgpuBackend backend, Workspace workspace, Shape shape) : base(workspace, shape)
    {
        this.backend = backend;
        layout = new(shape);
        sweep = new(backend, workspace, shape, layout);
        alongY = new(backend, workspace, shape.Height);
        slowest = IsStack ? new(backend, workspace, shape.Depth) : alongY;
        Rows = new(workspace, new SweepStorage(0), 0, shape, 1);
        spare = new(workspace, new SweepStorage(1), 0, shape, 1);
    }

    public override Shape MultiplierShape => layout.Shape;

    public override Tensor Rows { get; }

    public override Tensor Spare => Lent(spare);

    private bool IsStack => Shape.Depth > 1;

    private int SlowestAxis => IsStack ? 0 : 1;

    private float Scale => (float)(1.0 / Gain / Shape.Count);

    public override void BeginSweep(Spectrum? source, Region? support = null)
    {
        sweepSource = source;
        sweepSupport = Skippable(support);
        backend.Launcher.BeginSweep();
    }

    public override void EndSweep(Spectrum? target)
    {
        PendingKernel[] kernels = backend.Launcher.EndSweep();
        Tensor? from = sweepSource is null ? null : tensors[sweepSource];
        Tensor? into = target is null ? null : tensors[target];
        AlongY(from, inverse: true);
        sweep.Run(from, kernels, into, sweepSupport);
        AlongY(into, inverse: false);
        target?.Slices = (sweepSupport.Start(SlowestAxis), sweepSupport.End(SlowestAxis));
    }

    public override void Filter(Spectrum spectrum, Tensor multiplier, bool conjugate = false, Region? wanted = null)
    {
        if (slowest.Factors.UsesChirp)
        {
            slowest.Transform(LinesOf(spectrum), inverse: false);
            Multiply(tensors[spectrum], tensors[spectrum], multiplier, Scale, conjugate);
            slowest.Transform(LinesOf(spectrum), inverse: true);
        }
        else
        {
            SparseLines lines = LinesOf(spectrum) with { Wanted = Interval.Of(Skippable(wanted), SlowestAxis) };
            slowest.Filter(lines, new(layout.AlongSlowest(multiplier), Scale, conjugate ? -Scale : Scale));
        }
    }

    public override void Couple(Spectrum[] parts, Tensor[] multipliers, Tensor inverse)
    {
        if (multipliers.Length == 0)
        {
            Filter(parts[0], inverse);
        }
        else if (multipliers.Length == 1 && slowest.FitsTile(parts: 2))
        {
            var factors = new LineFactors(layout.AlongSlowest(inverse), Scale, Scale);
            slowest.Couple(LinesOf(parts[0]), LinesOf(parts[1]), layout.AlongSlowest(multipliers[0]), factors);
        }
        else
        {
            CoupleInMemory(parts, multipliers, inverse);
        }
    }

    protected override Spectrum CreateSpectrum()
    {
        Tensor tensor = Home.Create(MultiplierShape, 2);
        var spectrum = new Spectrum(tensor.Storage);
        tensors[spectrum] = tensor;
        return spectrum;
    }

    protected override void Complete(Spectrum spectrum, Tensor multiplier)
    {
        slowest.Transform(LinesOf(spectrum), inverse: false);
        multiplier.Set(1 / Gain, multiplier.Components == 2 ? tensors[spectrum] : tensors[spectrum][0]);
    }

    protected override (int Z, int Y, int X) FrequencyAt(int row, int column)
    {
        (int y, int x) = layout.At(column);
        if (y >= Shape.Height || x >= layout.Columns)
        {
            return (0, 0, -1);
        }

        return (IsStack ? slowest.Factors.FrequencyAt(row) : 0, alongY.Factors.FrequencyAt(y), sweep.Frequencies[x]);
    }

    private static void Multiply(Tensor result, Tensor source, Tensor by, float scale, bool conjugate, float keep = 0)
    {
        var product = new MultiplyComplex(scale, conjugate ? -scale : scale, keep);
        product.Run(result, source, by[0], by.Components == 2 ? by[1] : default(Operand));
    }

    /// <summary>A support, widened along the axes whose transforms cannot leave points out.</summary>
    private Region Skippable(Region? support)
    {
        Region region = support ?? Region.All(Shape);
        Interval slices = IsStack && slowest.FitsTile() ? Interval.Of(region, 0) : new(0, Shape.Depth);
        Interval rows = alongY.FitsTile() ? Interval.Of(region, 1) : new(0, Shape.Height);
        return new(slices.Start, rows.Start, 0, new(slices.Length, rows.Length, Shape.Width));
    }

    private SparseLines LinesOf(Spectrum spectrum) =>
        slowest.Whole(layout.AlongSlowest(tensors[spectrum])) with { Held = new(spectrum.Slices.Start, spectrum.Slices.End) };

    private void AlongY(Tensor? spectrum, bool inverse)
    {
        if (spectrum is not null && IsStack)
        {
            SparseLines lines = alongY.Whole(layout.AlongY(spectrum, Interval.Of(sweepSupport, 0)));
            Interval rows = Interval.Of(sweepSupport, 1);
            alongY.Transform(inverse ? lines with { Wanted = rows } : lines with { Held = rows }, inverse);
        }
    }

    private void CoupleInMemory(Spectrum[] parts, Tensor[] multipliers, Tensor inverse)
    {
        foreach (Spectrum part in parts)
        {
            slowest.Transform(LinesOf(part), inverse: false);
        }

        Tensor sum = tensors[parts[0]];
        for (int i = 0; i < multipliers.Length; i++)
        {
            Multiply(sum, tensors[parts[i + 1]], multipliers[i], 1, conjugate: true, keep: 1);
        }

        Multiply(sum, sum, inverse, Scale, conjugate: false);
        for (int i = 0; i < multipliers.Length; i++)
        {
            Multiply(tensors[parts[i + 1]], sum, multipliers[i], 1, conjugate: false);
        }

        foreach (Spectrum part in parts)
        {
            slowest.Transform(slowest.Whole(layout.AlongSlowest(tensors[part])), inverse: true);
        }
    }
}
