using Restore.Kernels.Gathers;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends;

/// <summary>Makes the image of a seed where the probe runs.</summary>
internal delegate Tensor ImageMaker(int seed);

/// <summary>
/// Work on a grid of a real size, whose every pixel is compared. The CPU repeats it a few slices at a time, in little memory,
/// so a result may depend only on the slices next to its own.
/// </summary>
/// <param name="Name">For the user.</param>
/// <param name="Shape">The grid.</param>
/// <param name="Arrays">How many arrays of that size the work holds at most.</param>
/// <param name="Components">Those of its largest tensor.</param>
/// <param name="Compute">The work.</param>
internal sealed record LargeProbe(string Name, Shape Shape, int Arrays, int Components, Func<ImageMaker, Tensor> Compute)
{
    private const int PixelsOfSlab = 1 << 20;

    /// <summary>The error of the worst pixel relative to the brightest, or that of the device's sums over its own result.</summary>
    public double Difference(Backend device, Backend cpu)
    {
        try
        {
            using var workspace = new Workspace(device);
            Tensor result = Compute(Maker(workspace, Shape, firstSlice: 0));
            var tally = new Tally();
            int thickness = (int)Math.Clamp(PixelsOfSlab * (long)Shape.Depth / Shape.Count, 1, Shape.Depth);
            var found = new float[(Shape with { Depth = thickness }).Count];
            var expected = new float[found.Length];
            for (int first = 0; first < Shape.Depth; first += thickness)
            {
                var slab = new Region(first, 0, 0, Shape with { Depth = Math.Min(thickness, Shape.Depth - first) });
                CompareSlab(result, slab, cpu, found.AsSpan(0, (int)slab.Size.Count), expected.AsSpan(0, (int)slab.Size.Count), tally);
            }

            return tally.Difference(result.Dot(result));
        }
        finally
        {
            device.DropIdlePlan();
            cpu.DropIdlePlan();
        }
    }

    private void CompareSlab(Tensor result, Region slab, Backend cpu, Span<float> found, Span<float> expected, Tally tally)
    {
        int halo = slab.Size == Shape ? 0 : 1;
        using var workspace = new Workspace(cpu);
        Shape withHalo = Shape with { Depth = slab.Size.Depth + 2 * halo };
        Tensor reference = Compute(Maker(workspace, withHalo, slab.Z - halo + Shape.Depth));
        for (int component = 0; component < result.Components; component++)
        {
            result[component].Read(slab, found);
            reference[component].Read(slab with { Z = halo }, expected);
            tally.Add(found, expected);
        }
    }

    private ImageMaker Maker(Workspace workspace, Shape shape, int firstSlice) => seed =>
    {
        Tensor image = workspace.Create(shape);
        image.Gather(new HashedNoise(seed, firstSlice, Shape.Depth), image);
        return image;
    };

    private sealed class Tally
    {
        private float worst, brightest;
        private double squares;

        public void Add(ReadOnlySpan<float> found, ReadOnlySpan<float> expected)
        {
            for (int i = 0; i < found.Length; i++)
            {
                worst = MathF.Max(worst, MathF.Abs(found[i] - expected[i]));
                brightest = MathF.Max(brightest, MathF.Abs(expected[i]));
                squares += found[i] * found[i];
            }
        }

        public double Difference(double squaresOnDevice) => Math.Max(worst / brightest, Math.Abs(squaresOnDevice / squares - 1));
    }
}
