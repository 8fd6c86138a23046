using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Cpu.Fourier;

/// <summary>
/// The transforms of a grid, the layout of its spectra and each thread's scratch memory. A spectrum is
/// stored as [z][block of x frequencies][y][point], so a line along y is contiguous and a slice stays together.
/// </summary>
internal sealed unsafe class SpectrumLayout<T> : IDisposable where T : unmanaged, ILane<T>, IVectorLane<T>
{
    private readonly HostStorage scratch;
    private readonly nint rowFloats, workerFloats;

    public SpectrumLayout(Shape shape, int workers)
    {
        Shape = shape;
        AlongX = new(shape);
        AlongY = new(shape.Height);
        AlongZ = new(shape.Depth);

        // An odd number of points between blocks, and between slices, spreads them over the cache's sets.
        BlockStep = ((shape.Height + T.Width - 1) / T.Width * T.Width + 1) * VectorLines<T>.Point;
        SliceStep = (BlockStep / VectorLines<T>.Point * AlongX.Blocks | 1) * VectorLines<T>.Point;
        rowFloats = (nint)Tensor.PitchOf(shape) * T.Width;
        workerFloats = 2 * rowFloats + AlongX.LineFloats + Math.Max(AlongX.WorkFloats, Math.Max(AlongY.WorkFloats, AlongZ.WorkFloats));
        scratch = new(workerFloats * workers);
    }

    public Shape Shape { get; }

    public RowTransform<T> AlongX { get; }

    public LineTransform<T> AlongY { get; }

    public LineTransform<T> AlongZ { get; }

    public nint BlockStep { get; }

    public nint SliceStep { get; }

    public bool IsStack => Shape.Depth > 1;

    public static float* Start(Spectrum spectrum) => ((HostStorage)spectrum.Storage).Start;

    public float* Rows(int worker) => scratch.Start + worker * workerFloats;

    public float* Spare(int worker) => Rows(worker) + rowFloats;

    public float* Line(int worker) => Spare(worker) + rowFloats;

    public float* Work(int worker) => Line(worker) + AlongX.LineFloats;

    public void Dispose() => scratch.Dispose();
}
