using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Cpu.Fourier;

/// <summary>
/// Takes a band of rows from spectrum to pixels, through the queued kernels and back while it is in
/// cache. In a stack an item is a whole slice, whose transforms along y join in.
/// </summary>
internal sealed unsafe class SweepPass<T>(CpuBackend backend, SpectrumLayout<T> layout) : IParallelJob where T : unmanaged, ILane<T>, IVectorLane<T>
{
    private float* source, target;
    private Region support;

    private int Bands => (layout.Shape.Height + T.Width - 1) / T.Width;

    public void Run(Spectrum? from, Spectrum? into, Region region)
    {
        source = from is null ? null : SpectrumLayout<T>.Start(from);
        target = into is null ? null : SpectrumLayout<T>.Start(into);
        support = region;
        backend.Workers.Run(this, layout.IsStack ? region.Size.Depth : Bands);
        into?.Slices = (region.Z, region.End(0));
    }

    [MethodImpl(Hot)]
    public void Execute(int item, int worker)
    {
        if (!layout.IsStack)
        {
            Band(0, item * T.Width, worker);
            return;
        }

        int z = support.Z + item;
        AlongY(source, z, inverse: true, worker);
        for (int y = 0; y < layout.Shape.Height; y += T.Width)
        {
            Band(z, y, worker);
        }

        AlongY(target, z, inverse: false, worker);
    }

    [MethodImpl(Hot)]
    private void AlongY(float* spectrum, int z, bool inverse, int worker)
    {
        for (int block = 0; spectrum != null && block < layout.AlongX.Blocks; block++)
        {
            layout.AlongY.Run(spectrum + z * layout.SliceStep + block * layout.BlockStep, inverse, layout.Work(worker));
        }
    }

    [MethodImpl(Hot)]
    private void Band(int z, int y, int worker)
    {
        nint offset = z * layout.SliceStep + y * VectorLines<T>.Point;
        if (y + T.Width <= support.Y || y >= support.Y + support.Size.Height)
        {
            for (int block = 0; target != null && block < layout.AlongX.Blocks; block++)
            {
                VectorLines<T>.Clear(target + offset + block * layout.BlockStep, T.Width * VectorLines<T>.Point);
            }

            return;
        }

        float* rows = layout.Rows(worker);
        if (source != null)
        {
            layout.AlongX.Inverse(source + offset, layout.BlockStep, rows, layout.Line(worker), layout.Work(worker));
        }

        int first = z * layout.Shape.Height + y, count = Math.Min(T.Width, layout.Shape.Height - y);
        backend.RunQueue(first, first + count, Tensor.PitchOf(layout.Shape), rows, layout.Spare(worker));
        if (target != null)
        {
            layout.AlongX.Forward(rows, target + offset, layout.BlockStep, layout.Line(worker), layout.Work(worker));
        }
    }
}
