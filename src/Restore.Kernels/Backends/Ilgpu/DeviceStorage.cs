using ILGPU;
using ILGPU.Runtime;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>A buffer on an ILGPU device.</summary>
internal sealed class DeviceStorage(DeviceQueue queue, MemoryBuffer1D<float, Stride1D.Dense> buffer) : Storage
{
    public ArrayView<float> View => buffer.View;

    public static ArrayView<float> Of(Tensor tensor) => ((DeviceStorage)tensor.Storage).View.SubView(tensor.Offset);

    public override void Read(Tensor tensor, Region region, Span<float> values)
    {
        for (int z = 0; z < region.Size.Depth; z++)
        {
            float[] slice = Download(Slice(tensor, region, z));
            for (int y = 0; y < region.Size.Height; y++)
            {
                slice.AsSpan(y * tensor.Pitch + region.X, region.Size.Width).CopyTo(values[((z * region.Size.Height + y) * region.Size.Width)..]);
            }
        }
    }

    public override void Write(Tensor tensor, Region region, ReadOnlySpan<float> values)
    {
        for (int z = 0; z < region.Size.Depth; z++)
        {
            var rows = Slice(tensor, region, z);
            float[] slice = region.Size.Width == tensor.Shape.Width ? new float[rows.Length] : Download(rows);
            for (int y = 0; y < region.Size.Height; y++)
            {
                values.Slice((z * region.Size.Height + y) * region.Size.Width, region.Size.Width).CopyTo(slice.AsSpan(y * tensor.Pitch + region.X));
            }

            queue.Upload(slice, rows);
        }
    }

    public override void Dispose() => DeviceQueue.Free(buffer);

    private float[] Download(ArrayView<float> view)
    {
        var values = new float[view.Length];
        queue.Download(view, values);
        return values;
    }

    private ArrayView<float> Slice(Tensor tensor, Region region, int z) =>
        View.SubView(tensor.IndexOf(region.Z + z, region.Y, 0), (long)region.Size.Height * tensor.Pitch);
}
