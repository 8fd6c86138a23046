using ILGPU;
using Restore.Kernels.Gathers;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Backends.Ilgpu.Launching;

/// <summary>A kernel, a reduction or a gather that has been asked for and not yet launched.</summary>
internal sealed record PendingKernel(object Kernel, int Components, Shape Extent, Operand[] Operands);

/// <summary>What a thread does at each of its pixels, with the arguments that it needs. Entry points are compiled for one such type.</summary>
internal interface IPixelWork<TSelf> where TSelf : struct, IPixelWork<TSelf>
{
    static abstract TSelf Bind(ReadOnlySpan<PendingKernel> kernels);

    /// <summary>A reduction returns the thread's total with this pixel's term. Other work passes it on.</summary>
    float Visit(Pixel pixel, float total);
}

internal readonly struct KernelWork<TKernel, TOperands>(TOperands operands, Shape extent, TKernel kernel)
    : IPixelWork<KernelWork<TKernel, TOperands>>
    where TKernel : unmanaged, IKernel where TOperands : struct, IOperands<TOperands>
{
    public EndMark End { get; }

    public static KernelWork<TKernel, TOperands> Bind(ReadOnlySpan<PendingKernel> kernels) =>
        new(TOperands.Bind(kernels[0].Operands), kernels[0].Extent, (TKernel)kernels[0].Kernel);

    public float Visit(Pixel pixel, float total)
    {
        if (pixel.IsWithin(extent))
        {
            kernel.Apply<Lane1, DeviceSite<TOperands>>(new(operands, pixel));
        }

        return total;
    }
}

/// <summary>Kernels in turn, at each pixel.</summary>
internal readonly struct Then<TFirst, TRest>(TFirst first, TRest rest) : IPixelWork<Then<TFirst, TRest>>
    where TFirst : struct, IPixelWork<TFirst> where TRest : struct, IPixelWork<TRest>
{
    public static Then<TFirst, TRest> Bind(ReadOnlySpan<PendingKernel> kernels) => new(TFirst.Bind(kernels), TRest.Bind(kernels[1..]));

    public float Visit(Pixel pixel, float total) => rest.Visit(pixel, first.Visit(pixel, total));
}

internal readonly struct ReductionWork<TReduction, TOperands>(TOperands operands, TReduction reduction)
    : IPixelWork<ReductionWork<TReduction, TOperands>>
    where TReduction : unmanaged, IReduction where TOperands : struct, IOperands<TOperands>
{
    public static ReductionWork<TReduction, TOperands> Bind(ReadOnlySpan<PendingKernel> kernels) =>
        new(TOperands.Bind(kernels[0].Operands), (TReduction)kernels[0].Kernel);

    public float Visit(Pixel pixel, float total)
    {
        float term = reduction.Term<Lane1, DeviceSite<TOperands>>(new(operands, pixel)).Value;
        return TReduction.TakesLargest ? Lane1.Max(total, term).Value : total + term;
    }
}

/// <summary>Its operands are the target and the source.</summary>
internal readonly struct GatherWork<TGather>(ArrayView<float> target, DeviceSource source, TGather gather) : IPixelWork<GatherWork<TGather>>
    where TGather : unmanaged, IGather
{
    public static GatherWork<TGather> Bind(ReadOnlySpan<PendingKernel> kernels)
    {
        Tensor target = kernels[0].Operands[0].Tensor!;
        Tensor source = kernels[0].Operands[1].Tensor!;
        return new(DeviceStorage.Of(target), new(DeviceStorage.Of(source), source.Shape, source.Pitch), (TGather)kernels[0].Kernel);
    }

    public float Visit(Pixel pixel, float total)
    {
        target[pixel.Index] = gather.At(source, pixel.Z, pixel.Y, pixel.X);
        return total;
    }
}
