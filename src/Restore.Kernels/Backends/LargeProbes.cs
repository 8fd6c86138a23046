using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Pointwise.Formulas;
using Restore.Kernels.Stencils;

namespace Restore.Kernels.Backends;

/// <summary>Probes for faults that no small grid shows: in indices past 2^24, in many groups, in long lines and at rare values.</summary>
internal static class LargeProbes
{
    // A smaller device is a simulator, or is never given large buffers.
    private const long LeastBytes = 64 << 20;
    private const double ShareOfMemory = 0.8;
    private const int HessianComponents = 6;

    // More pixels than a float can count, in more than 2^16 groups. No side is a power of two.
    private static readonly Shape Stack = new(72, 450, 540);

    // Here it is the last component of a Hessian that crosses 2^24.
    private static readonly Shape StackOfHessians = new(50, 230, 250);

    public static IReadOnlyList<LargeProbe> Quick { get; } =
    [
        new("Large prox and convolution", Stack, Arrays: 6, Components: 2, image => Convolved(Prox<PoissonFormula>(image))),
        new("Large Hessian", StackOfHessians, Arrays: HessianComponents + 2, HessianComponents, SplitTwice),
        LongLines(new(6, 12_000)),
        LongLines(new(6000, 12)),
    ];

    public static IReadOnlyList<LargeProbe> All { get; } =
    [
        .. Quick,
        new("Large Lambert W", new(8, 500, 500), Arrays: 2, Components: 1, Prox<ReverseKlFormula>),
        LongLines(new(1500, 4, 6)),
        LongLines(new(4, 4099)),
    ];

    /// <summary>The probes with as many slices as the device has room for. ILGPU's emulator would need hours, and gets none.</summary>
    public static IEnumerable<LargeProbe> FittedTo(Backend device, IEnumerable<LargeProbe> probes, long mostBytes)
    {
        long memory = Math.Min(device.Memory, mostBytes);
        LargeProbe Fitted(LargeProbe probe)
        {
            double arrayBytes = Math.Min(ShareOfMemory * memory / probe.Arrays, ShareOfMemory * device.LargestBuffer / probe.Components);
            long sliceBytes = Tensor.PlaneLengthOf(probe.Shape with { Depth = 1 }) * sizeof(float);
            return probe with { Shape = probe.Shape with { Depth = (int)Math.Clamp(arrayBytes / sliceBytes, 1, probe.Shape.Depth) } };
        }

        return device.Name == "emulator" || memory < LeastBytes ? [] : probes.Select(Fitted);
    }

    private static LargeProbe LongLines(Shape shape) => new($"Long lines {shape}", shape, Arrays: 8, Components: 2, image => Convolved(image(0)));

    private static Tensor Prox<TFormula>(ImageMaker image) where TFormula : unmanaged, IFormula
    {
        Tensor x = image(0), data = image(1);
        new SeparableProx<TFormula>(default, step: 0.5f).Run(x, x, data, 1, 0, 1);
        x.Workspace.Recycle(data);
        return x;
    }

    /// <summary>The second step divides by the factors of the first.</summary>
    private static Tensor SplitTwice(ImageMaker image)
    {
        Tensor x = image(0), factor = x.Like();
        Tensor reflection = x.Workspace.Create(x.Shape, HessianComponents);
        factor.Set(1);
        var split = new AdvanceSplit<HessianStencil>(new(1), rho: 0, step: 1, relaxation: 1);
        split.Run(reflection, factor, x, 1);
        split.Run(reflection, factor, x, 1);
        return reflection;
    }

    /// <summary>With two points, so that a wrong pixel is not blurred away.</summary>
    private static Tensor Convolved(Tensor image)
    {
        Shape shape = image.Shape;
        Tensor filter = image.Like();
        filter.Write(new(0, 0, 1, new(1, 1)), [1]);
        filter.Write(new(1 % shape.Depth, shape.Height / 2, shape.Width / 3, new(1, 1)), [-0.5f]);
        FourierPlan plan = image.Workspace.Fourier(shape);
        Tensor transfer = image.Workspace.Create(plan.MultiplierShape, 2);
        plan.Transform(filter, transfer);
        plan.Convolve(image, transfer, conjugate: false, image);
        return image;
    }
}
