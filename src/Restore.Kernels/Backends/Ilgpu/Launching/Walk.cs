using ILGPU;
using ILGPU.Algorithms;
using static ILGPU.Util.Utilities;

namespace Restore.Kernels.Backends.Ilgpu.Launching;

/// <summary>
/// Shares out a grid among groups. A group takes a stretch of rows in each of a few slices, so that a stencil finds its
/// neighbours in cache and a thread divides only once for many pixels. Neighbouring threads take neighbouring pixels.
/// </summary>
internal readonly struct Walk
{
    private const int UsualSlices = 4;

    private readonly PixelLayout layout;
    private readonly Shape extent;

    // Rows are walked at a padded width, so that a warp's accesses start on a cache line.
    private readonly int width;
    private readonly int steps, rowsPerStep, columnsPerStep;
    private readonly int slices, slabs, layers;

    /// <param name="shape">The tensors' shape.</param>
    /// <param name="extent">The corner of it to cover.</param>
    /// <param name="components">Each is walked by other groups.</param>
    /// <param name="groupSize">The threads in a group.</param>
    /// <param name="pixelsPerThread">About how many pixels a thread should take.</param>
    public Walk(Shape shape, Shape extent, int components, int groupSize, int pixelsPerThread)
    {
        layout = PixelLayout.Of(shape);
        this.extent = extent;
        width = Tensor.PitchOf(extent);
        (rowsPerStep, columnsPerStep) = Math.DivRem(groupSize, width);
        int stepsInSlice = XMath.DivRoundUp(width * extent.Height, groupSize);
        steps = Math.Clamp(pixelsPerThread / Math.Min(extent.Depth, UsualSlices), 1, stepsInSlice);
        slices = Math.Clamp(pixelsPerThread / steps, 1, extent.Depth);
        slabs = XMath.DivRoundUp(extent.Depth, slices);
        layers = slabs * components;
        Groups = XMath.DivRoundUp(stepsInSlice, steps) * layers;
    }

    public int Groups { get; }

    /// <summary>Visits this thread's pixels. Successive groups lie along z, so that they share their slices' edges in cache too.</summary>
    public float Visit<TWork>(TWork work, Flow flow, float total) where TWork : struct, IPixelWork<TWork>
    {
        int stretch = Grid.IdxX / layers;
        int layer = Grid.IdxX - stretch * layers;
        int component = layer / slabs;
        int firstZ = (layer - component * slabs) * slices;
        int endZ = Math.Min(firstZ + slices, extent.Depth);
        int place = stretch * steps * Group.DimX + Group.IdxX;
        int y = place / width;
        int x = place - y * width;

        // Using both here also keeps ILGPU from moving their divisions into the loop.
        if ((y >= extent.Height) | (firstZ >= endZ))
        {
            return total;
        }

        for (int step = 0; step < steps; step++)
        {
            if ((y < extent.Height) & (x < extent.Width))
            {
                for (int z = firstZ; z < endZ; z++)
                {
                    total = work.Visit(new(layout, component, z, y, x, flow), total);
                }
            }

            int carry = Select(x + columnsPerStep >= width, 1, 0);
            x += columnsPerStep - carry * width;
            y += rowsPerStep + carry;
        }

        return total;
    }
}
