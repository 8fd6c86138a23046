using Restore.Engine.Images;
using Restore.Kernels.Fourier;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Operators;

/// <summary>A periodic convolution, by FFT.</summary>
internal sealed class Blur : LinearOperator
{
    private readonly Volume kernel;
    private readonly double norm;
    private readonly bool isSymmetric;
    private readonly KernelIdentity identity;
    private readonly Func<FourierPlan, Tensor> transform;

    public Blur(Volume kernel)
    {
        this.kernel = kernel;
        float[] taps = kernel.Pixels;
        double asymmetry = 0;
        double sum = 0;
        ulong hash = 0;
        for (int i = 0; i < taps.Length; i++)
        {
            norm += Math.Abs(taps[i]);
            sum += taps[i];
            hash = (ulong.RotateLeft(hash, 23) ^ BitConverter.SingleToUInt32Bits(taps[i])) * 0x9E3779B97F4A7C15;
            asymmetry += Math.Abs(taps[i] - taps[^(i + 1)]);
        }

        const double SymmetryTolerance = 1e-7;
        isSymmetric = asymmetry <= SymmetryTolerance * norm && kernel.Shape.Count % 2 == 1;
        IsPositive = sum == norm;
        identity = new(kernel.Shape, norm, hash);
        transform = Transform;
    }

    internal override bool IsCirculant => true;

    internal override bool IsPositive { get; }

    /// <summary>The multiplier of the convolution. It is real, and half the size, for a symmetric kernel.</summary>
    public Tensor Transfer(FourierPlan plan) => plan.Cached(identity, transform);

    public override double NormBound(Shape shape) => norm;

    public override void Apply(Tensor x, Tensor result) => Convolve(x, conjugate: false, result);

    public override void Adjoint(Tensor y, Tensor result) => Convolve(y, conjugate: true, result);

    internal override int Reach(int axis) => kernel.Shape[axis] - 1;

    internal override void Check(Shape shape)
    {
        ((Field)kernel).Require(kernel.Shape, "blur kernel");
        if (kernel.Shape.Rank > shape.Rank)
        {
            throw new InvalidInputException("its blur is 3-D, but the image is 2-D.");
        }
    }

    internal override void AddGram(FourierPlan plan, Tensor multiplier, double weight)
    {
        Tensor transfer = Transfer(plan);
        for (int part = 0; part < transfer.Components; part++)
        {
            new Multiply((float)weight).Run(multiplier, transfer[part], transfer[part], multiplier);
        }
    }

    private Tensor Transform(FourierPlan plan)
    {
        using var scratch = new Workspace(plan.Home.Backend);
        Tensor placed = scratch.Create(plan.Shape), transfer = plan.Home.Create(plan.MultiplierShape, isSymmetric ? 1 : 2);
        Place(placed);
        plan.Transform(placed, transfer);
        plan.Home.Backend.Finish();
        return transfer;
    }

    private void Convolve(Tensor x, bool conjugate, Tensor result)
    {
        FourierPlan plan = x.Workspace.Fourier(x.Shape);
        plan.Convolve(x, Transfer(plan), conjugate, result);
    }

    /// <summary>Writes the kernel with its centre at pixel 0, some slices at a time. One larger than the grid wraps onto itself.</summary>
    private void Place(Tensor grid)
    {
        const int SlabTaps = 1 << 18;
        Shape size = kernel.Shape;
        Shape folded = Shape.From(axis => Math.Min(size[axis], grid.Shape[axis]));
        int Start(int axis, int tap) => Wrap(tap - size[axis] / 2, grid.Shape[axis]);
        var slab = new Volume(folded with { Depth = Math.Clamp(SlabTaps / (folded.Height * folded.Width), 1, folded.Depth) });
        for (int first = 0; first < folded.Depth; first += slab.Shape.Depth)
        {
            int slices = Math.Min(slab.Shape.Depth, folded.Depth - first);
            Array.Clear(slab.Pixels);
            for (int slice = 0; slice < slices; slice++)
            {
                for (int z = first + slice; z < size.Depth; z += folded.Depth)
                {
                    for (int y = 0; y < size.Height; y++)
                    {
                        AddWrapped(kernel.Row(z, y), slab.Row(slice, y % folded.Height));
                    }
                }
            }

            grid.Write(new(Start(0, first), Start(1, 0), Start(2, 0), folded with { Depth = slices }), slab.Pixels);
        }
    }

    private static void AddWrapped(ReadOnlySpan<float> taps, Span<float> row)
    {
        int x = 0;
        foreach (float tap in taps)
        {
            row[x] += tap;
            x = x + 1 == row.Length ? 0 : x + 1;
        }
    }

    private static int Wrap(int index, int length) => (index % length + length) % length;

    /// <summary>Kernels with the same values share a transfer function, from one image to the next.</summary>
    private sealed record KernelIdentity(Shape Shape, double Norm, ulong Hash);
}
