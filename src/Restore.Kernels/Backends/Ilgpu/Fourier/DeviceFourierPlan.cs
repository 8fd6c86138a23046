using ILGPU;
using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>Convolutions on an ILGPU device. A spectrum is a tensor with a real and an imaginary component.</summary>
internal sealed class DeviceFourierPlan : FourierPlan
{
    private readonly IlgpuBackend backend;
    private readonly DeviceAxis alongX, alongY, alongZ;
    private readonly ArrayView<float> roots, positions;
    private readonly Dictionary<Spectrum, Tensor> tensors = [];
    private Tensor? spare;
    private Region support;

    public DeviceFourierPlan(IlgpuBackend backend, Workspace workspace, Shape shape) : base(workspace, shape)
    {
        this.backend = backend;
        alongX = new(backend, workspace, IsHalved ? shape.Width / 2 : shape.Width);
        alongY = new(backend, workspace, shape.Height);
        alongZ = new(backend, workspace, shape.Depth);
        roots = backend.Table(workspace, Factorisation.Roots(shape.Width, shape.Width / 4 + 1));
        positions = backend.Table(workspace, [.. alongX.Factors.Positions().Select(position => (float)position)]);
        MultiplierShape = shape with { Width = IsHalved ? shape.Width / 2 + 1 : shape.Width };
        Rows = workspace.Create(shape);
    }

    public override Shape MultiplierShape { get; }

    public override Tensor Rows { get; }

    public override Tensor Spare => Lent(spare ??= Home.Create(Shape));

    private bool IsHalved => Shape.Width % 2 == 0;

    private float Gain => IsHalved ? 2 : 1;

    private float Scale => (float)(1.0 / Gain / Shape.Count);

    private DeviceAxis Slowest => Shape.Depth > 1 ? alongZ : alongY;

    public override void BeginSweep(Spectrum? source, Region? support = null)
    {
        this.support = support ?? Region.All(Shape);
        if (source is not null)
        {
            AlongY(tensors[source], inverse: true);
            AlongX(tensors[source], inverse: true);
        }
    }

    public override void EndSweep(Spectrum? target)
    {
        if (target is not null)
        {
            if (IsHalved && support.Size.Depth < Shape.Depth)
            {
                tensors[target].Set(0);
            }

            AlongX(tensors[target], inverse: false);
            AlongY(tensors[target], inverse: false);
        }
    }

    public override void Filter(Spectrum spectrum, Tensor multiplier, bool conjugate = false, Region? wanted = null)
    {
        Tensor values = tensors[spectrum];
        if (Slowest.Factors.UsesChirp)
        {
            Slowest.Transform(SlowestLines(values), inverse: false);
            Multiply(values, values, multiplier, Scale, conjugate);
            Slowest.Transform(SlowestLines(values), inverse: true);
        }
        else
        {
            Slowest.Filter(SlowestLines(values), new(SlowestLines(multiplier), Scale, conjugate ? -Scale : Scale));
        }
    }

    public override void Couple(Spectrum[] parts, Tensor[] multipliers, Tensor inverse)
    {
        if (multipliers.Length == 0)
        {
            Filter(parts[0], inverse);
            return;
        }

        Tensor sum = tensors[parts[0]];
        TransformAll(parts, inverse: false);
        for (int i = 0; i < multipliers.Length; i++)
        {
            Multiply(sum, tensors[parts[i + 1]], multipliers[i], 1, conjugate: true, keep: 1);
        }

        Multiply(sum, sum, inverse, Scale, conjugate: false);
        for (int i = 0; i < multipliers.Length; i++)
        {
            Multiply(tensors[parts[i + 1]], sum, multipliers[i], 1, conjugate: false);
        }

        TransformAll(parts, inverse: true);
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
        Slowest.Transform(SlowestLines(tensors[spectrum]), inverse: false);
        multiplier.Set(1 / Gain, multiplier.Components == 2 ? tensors[spectrum] : tensors[spectrum][0]);
    }

    protected override (int Z, int Y, int X) FrequencyAt(int row, int column) => (
        alongZ.Factors.FrequencyAt(row / Shape.Height),
        alongY.Factors.FrequencyAt(row % Shape.Height),
        IsHalved ? column : alongX.Factors.FrequencyAt(column));

    private static void Multiply(Tensor result, Tensor source, Tensor by, float scale, bool conjugate, float keep = 0)
    {
        var product = new MultiplyComplex(scale, conjugate ? -scale : scale, keep);
        product.Run(result, source, by[0], by.Components == 2 ? by[1] : default(Operand));
    }

    private static DeviceLines Lines(Tensor tensor, int firstSlice, int count, int inner, int outerStep, int pointStep) => new()
    {
        Values = DeviceStorage.Of(tensor).SubView((long)firstSlice * tensor.Shape.Height * tensor.Pitch),
        Count = count,
        Inner = inner,
        InnerStep = 1,
        OuterStep = outerStep,
        PointStep = pointStep,
        ToImaginary = tensor.Components == 2 ? (int)tensor.PlaneLength : 0,
        SideBySide = pointStep >= tensor.Pitch ? 1 : 0,
    };

    private static DeviceLines LinesAlongY(Tensor tensor, int firstSlice, int slices) =>
        Lines(tensor, firstSlice, slices * tensor.Shape.Width, tensor.Shape.Width, tensor.Shape.Height * tensor.Pitch, tensor.Pitch);

    private DeviceLines SlowestLines(Tensor tensor) => Shape.Depth == 1
        ? LinesAlongY(tensor, 0, 1)
        : Lines(tensor, 0, Shape.Height * tensor.Shape.Width, tensor.Shape.Width, tensor.Pitch, Shape.Height * tensor.Pitch);

    private void TransformAll(Spectrum[] parts, bool inverse)
    {
        foreach (Spectrum part in parts)
        {
            Slowest.Transform(SlowestLines(tensors[part]), inverse);
        }
    }

    private void AlongY(Tensor spectrum, bool inverse)
    {
        if (Shape.Depth > 1)
        {
            alongY.Transform(LinesAlongY(spectrum, support.Z, support.Size.Depth), inverse);
        }
    }

    private void AlongX(Tensor spectrum, bool inverse)
    {
        int count = support.Size.Depth * Shape.Height;
        DeviceLines frequencies = Lines(spectrum, support.Z, count, 1, spectrum.Pitch, 1);
        if (IsHalved)
        {
            HalvedRows(Lines(Rows, support.Z, count, 1, Rows.Pitch, 2) with { ToImaginary = 1 }, frequencies, inverse);
        }
        else if (inverse)
        {
            alongX.Transform(frequencies, inverse);
            Rows.Set(spectrum[0]);
        }
        else
        {
            spectrum[0].Set(Rows);
            spectrum[1].Set(0);
            alongX.Transform(frequencies, inverse);
        }
    }

    private void HalvedRows(DeviceLines rows, DeviceLines frequencies, bool inverse)
    {
        if (!inverse)
        {
            alongX.Transform(rows, inverse);
        }

        int half = Shape.Width / 2;
        var arguments = new ExchangeArguments(rows, frequencies, roots, positions, half, inverse ? 1 : 0);
        backend.Queue.Launch(FourierKernels.Exchange, rows.Count * (half / 2 + 1), arguments);
        if (inverse)
        {
            alongX.Transform(rows, inverse);
        }
    }
}
