using ILGPU;
using Restore.Kernels.Gathers;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Backends.Ilgpu.Launching;

/// <summary>One pixel of a kernel's operands, for one thread.</summary>
internal readonly struct DeviceSite<TOperands>(TOperands operands, Pixel pixel) : ISite<Lane1>
    where TOperands : struct, IOperands<TOperands>
{
    public Lane1 this[int array]
    {
        get => TOperands.Read(operands, array, IOperands<TOperands>.Own, pixel);
        set => TOperands.Write(operands, array, IOperands<TOperands>.Own, pixel, value.Value);
    }

    public Lane1 this[int array, int component]
    {
        get => TOperands.Read(operands, array, component, pixel);
        set => TOperands.Write(operands, array, component, pixel, value.Value);
    }

    public Lane1 Near(int array, int component, int dz, int dy, int dx) =>
        TOperands.Read(operands, array, component, pixel.Moved(dz, dy, dx));

    public Lane1 Position(int axis)
    {
        if (axis == 0)
        {
            return pixel.Z;
        }

        return axis == 1 ? pixel.Y : pixel.X;
    }
}

internal readonly struct DeviceSource(ArrayView<float> values, Shape shape, int pitch) : ISource
{
    public Shape Shape => shape;

    public float this[int z, int y, int x] => values[(z * shape.Height + y) * pitch + x];
}
