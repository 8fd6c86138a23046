using System.Runtime.InteropServices;
using ILGPU;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu.Transfers;

/// <summary>
/// A device's buffer for values on their way from or to the host. They cross in long, dense copies, and a kernel
/// moves them between here and their padded rows.
/// </summary>
internal sealed class Staging(DeviceQueue queue) : IDisposable
{
    /// <summary>4 MB, which takes the bus far longer than starting a copy does.</summary>
    public const int Floats = 1 << 20;

    private DeviceStorage? storage;

    public void Write(DeviceRegion region, ReadOnlySpan<float> values)
    {
        for (int first = 0; first < values.Length; first += Floats)
        {
            ArrayView<float> staged = Upload(values[first..]);
            queue.Launch(RegionKernels.Place, staged.IntLength, new StagedArguments(region, staged, first, staged.IntLength));
        }
    }

    public void Read(DeviceRegion region, Span<float> values)
    {
        for (int first = 0; first < values.Length; first += Floats)
        {
            ArrayView<float> staged = RoomFor(values.Length - first);
            queue.Launch(RegionKernels.Collect, staged.IntLength, new StagedArguments(region, staged, first, staged.IntLength));
            queue.Download(staged, values[first..]);
        }
    }

    public void Fill(Tensor tensor, PixelSet pixels, float value)
    {
        var frame = new DeviceRegion(tensor, Region.All(pixels.Frame));
        ReadOnlySpan<float> words = MemoryMarshal.Cast<int, float>(pixels.Words);
        for (int word = 0; word < words.Length; word += Floats)
        {
            ArrayView<int> staged = Upload(words[word..]).Cast<int>();
            int first = word * PixelSet.WordBits;
            int count = (int)Math.Min(staged.Length * PixelSet.WordBits, pixels.Frame.Count - first);
            queue.Launch(RegionKernels.FillMarked, count, new MarkedArguments(frame, staged, first, count, value));
        }
    }

    public void Dispose() => storage?.Dispose();

    /// <summary>Uploads as many of the values as fit.</summary>
    private ArrayView<float> Upload(ReadOnlySpan<float> values)
    {
        ArrayView<float> staged = RoomFor(values.Length);
        queue.Upload(values[..staged.IntLength], staged);
        return staged;
    }

    private ArrayView<float> RoomFor(int floats)
    {
        storage ??= new(queue, queue.Allocate(Floats));
        return storage.View.SubView(0, Math.Min(floats, Floats));
    }
}
