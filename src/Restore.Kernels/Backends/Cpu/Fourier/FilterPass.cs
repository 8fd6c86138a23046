using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Cpu.Fourier;

/// <summary>
/// Transforms each line along the slowest axis, multiplies it and transforms it back while it is in
/// cache. Lines along y are used where they lie; lines along z are gathered a few at a time.
/// </summary>
internal sealed unsafe class FilterPass<T>(Workers workers, SpectrumLayout<T> layout) : IParallelJob, IDisposable
    where T : unmanaged, ILane<T>, IVectorLane<T>
{
    // Neighbouring lines along z share their trips to each slice.
    private const int Bundle = 8;

    private readonly Spectrum[] single = new Spectrum[1];
    private readonly LineTransform<T> transform = layout.IsStack ? layout.AlongZ : layout.AlongY;
    private readonly int length = layout.IsStack ? layout.Shape.Depth : layout.Shape.Height;
    private readonly float scale = (float)(1.0 / layout.AlongX.Gain / layout.Shape.Count);
    private HostStorage? gathered;
    private int gatheredSpectra;
    private Spectrum[] spectra = [];
    private Tensor[] couplings = [];
    private Tensor multiplier = null!;
    private bool conjugate, completes;
    private (int Start, int End) wanted;

    /// <summary>A multiplier has a row for each line, and Width values for each of its points.</summary>
    public Shape MultiplierShape => new(layout.AlongX.Blocks * LinesPerBlock, length * T.Width);

    private static int Point => VectorLines<T>.Point;

    private int LinesPerBlock => layout.IsStack ? layout.Shape.Height : 1;

    private int BundlesPerBlock => (LinesPerBlock + Bundle - 1) / Bundle;

    private nint LineStep => (length | 1) * Point;

    public void Filter(Spectrum spectrum, Tensor transfer, bool adjoint, (int, int) slices)
    {
        single[0] = spectrum;
        conjugate = adjoint;
        completes = false;
        Run(single, [], transfer, slices);
    }

    public void Couple(Spectrum[] parts, Tensor[] multipliers, Tensor inverse)
    {
        conjugate = false;
        completes = false;
        Run(parts, multipliers, inverse, (0, layout.Shape.Depth));
    }

    public void Complete(Spectrum spectrum, Tensor result)
    {
        single[0] = spectrum;
        completes = true;
        Run(single, [], result, (0, 0));
    }

    [MethodImpl(Hot)]
    public void Execute(int item, int worker)
    {
        (int block, int bundle) = Math.DivRem(item, BundlesPerBlock);
        int y = bundle * Bundle, lines = Math.Min(Bundle, LinesPerBlock - y);
        nint offset = block * layout.BlockStep + y * Point;
        float** starts = stackalloc float*[spectra.Length];
        for (int i = 0; i < spectra.Length; i++)
        {
            float* place = SpectrumLayout<T>.Start(spectra[i]) + offset;
            starts[i] = layout.IsStack ? gathered!.Start + (worker * gatheredSpectra + i) * Bundle * LineStep : place;
            if (layout.IsStack)
            {
                Gather(place, starts[i], lines, spectra[i].Slices);
            }
        }

        for (int line = 0; line < lines; line++)
        {
            Process(starts, line * LineStep, block * LinesPerBlock + y + line, layout.Work(worker));
        }

        for (int i = 0; layout.IsStack && i < spectra.Length; i++)
        {
            Move(SpectrumLayout<T>.Start(spectra[i]) + offset, starts[i], lines, wanted.Start, wanted.End, gather: false);
        }
    }

    public void Dispose() => gathered?.Dispose();

    private static float* Row(Tensor tensor, int component, int row) =>
        component < tensor.Components ? HostStorage.Of(tensor) + component * tensor.PlaneLength + (nint)row * tensor.Pitch : null;

    private void Run(Spectrum[] parts, Tensor[] multipliers, Tensor central, (int, int) slices)
    {
        spectra = parts;
        couplings = multipliers;
        multiplier = central;
        wanted = slices;
        if (layout.IsStack && gatheredSpectra < parts.Length)
        {
            gathered?.Dispose();
            gathered = null;
            gatheredSpectra = 0;
            gathered = new(workers.Count * parts.Length * Bundle * LineStep);
            gatheredSpectra = parts.Length;
        }

        workers.Run(this, layout.AlongX.Blocks * BundlesPerBlock);
    }

    [MethodImpl(Hot)]
    private void Process(float** starts, nint offset, int row, float* work)
    {
        float* sum = starts[0] + offset;
        transform.Run(sum, inverse: false, work);
        if (completes)
        {
            for (int c = 0; c < multiplier.Components; c++)
            {
                VectorLines<T>.Copy(sum + c * T.Width, Point, Row(multiplier, c, row), T.Width, length, T.Width, 1 / layout.AlongX.Gain);
            }

            return;
        }

        for (int i = 0; i < couplings.Length; i++)
        {
            float* line = starts[i + 1] + offset;
            transform.Run(line, inverse: false, work);
            VectorLines<T>.Multiply(sum, line, Row(couplings[i], 0, row), Row(couplings[i], 1, row), length, 1, conjugate: true, add: true);
        }

        VectorLines<T>.Multiply(sum, sum, Row(multiplier, 0, row), Row(multiplier, 1, row), length, scale, conjugate);
        for (int i = 0; i < couplings.Length; i++)
        {
            float* line = starts[i + 1] + offset;
            VectorLines<T>.Multiply(line, sum, Row(couplings[i], 0, row), Row(couplings[i], 1, row), length, 1, conjugate: false);
            transform.Run(line, inverse: true, work);
        }

        transform.Run(sum, inverse: true, work);
    }

    [MethodImpl(Hot)]
    private void Gather(float* place, float* lines, int count, (int Start, int End) slices)
    {
        for (int line = 0; line < count && slices.End - slices.Start < length; line++)
        {
            VectorLines<T>.Clear(lines + line * LineStep, slices.Start * Point);
            VectorLines<T>.Clear(lines + line * LineStep + slices.End * Point, (length - slices.End) * Point);
        }

        Move(place, lines, count, slices.Start, slices.End, gather: true);
    }

    [MethodImpl(Hot)]
    private void Move(float* place, float* lines, int count, int firstSlice, int endSlice, bool gather)
    {
        nint lineStep = LineStep, sliceStep = layout.SliceStep;
        for (int z = firstSlice; z < endSlice; z++)
        {
            float* stored = place + z * sliceStep, held = lines + z * Point;
            for (int line = 0; line < count; line++, stored += Point, held += lineStep)
            {
                VectorLines<T>.Store(gather ? held : stored, VectorLines<T>.Load(gather ? stored : held));
            }
        }
    }
}
