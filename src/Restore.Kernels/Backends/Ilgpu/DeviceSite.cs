using ILGPU;
using Restore.Kernels.Gathers;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>An operand on a device.</summary>
internal struct DeviceOperand
{
    /// <summary>The <see cref="ComponentStep"/> of an operand that is a number.</summary>
    public const int IsConstant = -1;

    public ArrayView<float> Values;
    public float Constant;
    public int ComponentStep;
}

/// <summary>The operands of a kernel and their common layout.</summary>
internal struct DeviceOperands
{
    public DeviceOperand A0, A1, A2, A3, A4, A5, A6;
    public int Depth, Height, Width, Pitch, PlaneLength;
}

/// <summary>One pixel, for one thread. Neighbouring threads take neighbouring pixels of a row, so their accesses coalesce.</summary>
internal readonly struct DeviceSite : ISite<Lane1>
{
    private readonly DeviceOperands all;
    private readonly int component, z, y, x;

    /// <summary>Finds the pixel of a thread. Threads are numbered along padded rows, then slices, then components.</summary>
    public DeviceSite(DeviceOperands operands, int thread)
    {
        all = operands;
        int row = thread / all.Pitch, slice = row / all.Height;
        x = thread - row * all.Pitch;
        y = row - slice * all.Height;
        component = slice / all.Depth;
        z = slice - component * all.Depth;
    }

    public bool IsPixel => x < all.Width;

    private int Index => (z * all.Height + y) * all.Pitch + x;

    public Lane1 this[int array]
    {
        get
        {
            DeviceOperand operand = Operand(array);
            return operand.ComponentStep < 0 ? operand.Constant : operand.Values[Index + component * operand.ComponentStep];
        }

        set => Operand(array).Values[Index + component * Operand(array).ComponentStep] = value.Value;
    }

    public Lane1 this[int array, int part]
    {
        get => Operand(array).Values[Index + part * all.PlaneLength];
        set => Operand(array).Values[Index + part * all.PlaneLength] = value.Value;
    }

    public Lane1 Near(int array, int part, int dz, int dy, int dx) => Operand(array).Values[
        (Wrap(z, dz, all.Depth) * all.Height + Wrap(y, dy, all.Height)) * all.Pitch + Wrap(x, dx, all.Width) + part * all.PlaneLength];

    public Lane1 Position(int axis) => axis == 0 ? z : axis == 1 ? y : x;

    private static int Wrap(int index, int step, int length) =>
        step > 0 ? ILGPU.Util.Utilities.Select(index == length - 1, 0, index + 1)
        : step < 0 ? ILGPU.Util.Utilities.Select(index == 0, length, index) - 1
        : index;

    // The number is a constant once the kernel is inlined, so no choice is left at run time.
    private DeviceOperand Operand(int array) =>
        array == 0 ? all.A0 : array == 1 ? all.A1 : array == 2 ? all.A2 : array == 3 ? all.A3 : array == 4 ? all.A4 : array == 5 ? all.A5 : all.A6;
}

internal readonly struct DeviceSource(ArrayView<float> values, Shape shape, int pitch) : ISource
{
    public Shape Shape => shape;

    public float this[int z, int y, int x] => values[(z * shape.Height + y) * pitch + x];
}
