using ILGPU;
using static ILGPU.Util.Utilities;

namespace Restore.Kernels.Backends.Ilgpu.Transfers;

/// <summary>A region of a tensor on a device, whose pixels are numbered in the order z, y, x.</summary>
internal readonly struct DeviceRegion(Tensor tensor, Region region)
{
    private readonly ArrayView<float> values = DeviceStorage.Of(tensor);
    private readonly Shape grid = tensor.Shape;
    private readonly int pitch = tensor.Pitch;

    public ArrayView<float> Values => values;

    public ref float this[int number]
    {
        get
        {
            Locate(number, out int z, out int y, out int x);
            return ref values[IndexOf(z, y, x)];
        }
    }

    /// <summary>The place in the grid of one of the region's pixels.</summary>
    public void Locate(int number, out int z, out int y, out int x)
    {
        int row = number / region.Size.Width;
        int slice = row / region.Size.Height;
        z = Wrap(region.Z + slice, grid.Depth);
        y = Wrap(region.Y + row - slice * region.Size.Height, grid.Height);
        x = Wrap(region.X + number - row * region.Size.Width, grid.Width);
    }

    public int IndexOf(int z, int y, int x) => (z * grid.Height + y) * pitch + x;

    private static int Wrap(int index, int length) => Select(index < length, index, index - length);
}
