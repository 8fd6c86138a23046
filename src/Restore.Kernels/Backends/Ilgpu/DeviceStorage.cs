using ILGPU;
using ILGPU.Runtime;
using Restore.Kernels.Backends.Ilgpu.Transfers;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>A buffer on an ILGPU device.</summary>
internal sealed class DeviceStorage(DeviceQueue queue, MemoryBuffer1D<float, Stride1D.Dense> buffer) : Storage
{
    public ArrayView<float> View => buffer.View;

    public static ArrayView<float> Of(Tensor tensor) => ((DeviceStorage)tensor.Storage).View.SubView(tensor.Offset);

    public override void Read(Tensor tensor, Region region, Span<float> values) =>
        StagingOf(tensor).Read(new(tensor, region), values[..(int)region.Size.Count]);

    public override void Write(Tensor tensor, Region region, ReadOnlySpan<float> values) =>
        StagingOf(tensor).Write(new(tensor, region), values[..(int)region.Size.Count]);

    public override void Fill(Tensor tensor, Region region, float value)
    {
        int count = (int)region.Size.Count;
        queue.Launch(RegionKernels.Fill, count, new FillArguments(new(tensor, region), count, value));
    }

    public override void Fill(Tensor tensor, PixelSet pixels, float value) => StagingOf(tensor).Fill(tensor, pixels, value);

    public override void Extend(Tensor tensor, Tensor source, Extension extension)
    {
        var grid = new DeviceRegion(tensor, Region.All(tensor.Shape));
        int count = (int)tensor.Shape.Count;
        queue.Launch(RegionKernels.Extend, count, new ExtendArguments(grid, Of(source), extension, count, source == tensor ? 1 : 0));
    }

    public override void Dispose() => DeviceQueue.Free(buffer);

    private static Staging StagingOf(Tensor tensor) => ((IlgpuBackend)tensor.Backend).Staging;
}
