using ILGPU;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu.Launching;

/// <summary>
/// A kernel's operands as a list of types, each of which holds one operand and the rest. An operand's number is a
/// constant once the kernel is inlined, so every access compiles to one load or none, with no choice at run time.
/// The methods take the list by value, since ILGPU leaves a nested struct whose address is taken in local memory.
/// </summary>
internal interface IOperands<TSelf> where TSelf : struct, IOperands<TSelf>
{
    /// <summary>The component that stands for the pixel's own.</summary>
    const int Own = -1;

    static abstract TSelf Bind(ReadOnlySpan<Operand> operands);

    static abstract float Read(TSelf list, int array, int component, Pixel pixel);

    static abstract void Write(TSelf list, int array, int component, Pixel pixel, float value);
}

/// <summary>Operands that were not given read as zero. It is passed in so that the compiler cannot simplify formulas by it.</summary>
internal readonly struct NoOperands(float zero) : IOperands<NoOperands>
{
    private readonly float zero = zero;

    public EndMark End { get; }

    public static NoOperands Bind(ReadOnlySpan<Operand> operands) => new(0);

    public static float Read(NoOperands list, int array, int component, Pixel pixel) => list.zero;

    public static void Write(NoOperands list, int array, int component, Pixel pixel, float value)
    {
    }
}

internal readonly struct NumberOperand<TRest>(float number, TRest rest) : IOperands<NumberOperand<TRest>>
    where TRest : struct, IOperands<TRest>
{
    private readonly float number = number;
    private readonly TRest rest = rest;

    public static NumberOperand<TRest> Bind(ReadOnlySpan<Operand> operands) => new(operands[0].Constant, TRest.Bind(operands[1..]));

    public static float Read(NumberOperand<TRest> list, int array, int component, Pixel pixel) =>
        array == 0 ? list.number : TRest.Read(list.rest, array - 1, component, pixel);

    public static void Write(NumberOperand<TRest> list, int array, int component, Pixel pixel, float value) =>
        TRest.Write(list.rest, array - 1, component, pixel, value);
}

/// <summary>The rows of a sweep, or its spare.</summary>
internal readonly struct FlowOperand<TRest>(int slot, TRest rest) : IOperands<FlowOperand<TRest>> where TRest : struct, IOperands<TRest>
{
    private readonly int slot = slot;
    private readonly TRest rest = rest;

    public static FlowOperand<TRest> Bind(ReadOnlySpan<Operand> operands) =>
        new(((SweepStorage)operands[0].Tensor!.Storage).Slot, TRest.Bind(operands[1..]));

    public static float Read(FlowOperand<TRest> list, int array, int component, Pixel pixel) =>
        array == 0 ? pixel.Flow[list.slot] : TRest.Read(list.rest, array - 1, component, pixel);

    public static void Write(FlowOperand<TRest> list, int array, int component, Pixel pixel, float value)
    {
        if (array == 0)
        {
            pixel.Flow[list.slot] = value;
        }
        else
        {
            TRest.Write(list.rest, array - 1, component, pixel, value);
        }
    }
}

/// <summary>A tensor. Its components are found in whole cache lines, so that 32 bits reach beyond 2^31 floats.</summary>
internal readonly struct TensorOperand<TRest>(ArrayView<float> values, int linesPerComponent, TRest rest) : IOperands<TensorOperand<TRest>>
    where TRest : struct, IOperands<TRest>
{
    private readonly ArrayView<float> values = values;
    private readonly int linesPerComponent = linesPerComponent;
    private readonly TRest rest = rest;

    public static TensorOperand<TRest> Bind(ReadOnlySpan<Operand> operands)
    {
        Tensor tensor = operands[0].Tensor!;
        int lines = tensor.Components > 1 ? (int)(tensor.PlaneLength / CacheLine.Floats) : 0;
        return new(DeviceStorage.Of(tensor), lines, TRest.Bind(operands[1..]));
    }

    public static float Read(TensorOperand<TRest> list, int array, int component, Pixel pixel) =>
        array == 0 ? At(list.values, list.linesPerComponent, component, pixel) : TRest.Read(list.rest, array - 1, component, pixel);

    public static void Write(TensorOperand<TRest> list, int array, int component, Pixel pixel, float value)
    {
        if (array == 0)
        {
            At(list.values, list.linesPerComponent, component, pixel) = value;
        }
        else
        {
            TRest.Write(list.rest, array - 1, component, pixel, value);
        }
    }

    private static ref float At(ArrayView<float> values, int linesPerComponent, int component, Pixel pixel)
    {
        int chosen = component == IOperands<TRest>.Own ? pixel.Component : component;
        return ref values.Cast<CacheLine>().SubView(chosen * linesPerComponent, pixel.Layout.PlaneLines).Cast<float>()[pixel.Index];
    }
}

/// <summary>The unit that rows and components are padded to.</summary>
internal readonly record struct CacheLine(CacheLine.Quarter A, CacheLine.Quarter B, CacheLine.Quarter C, CacheLine.Quarter D)
{
    public const int Floats = 16;

    public readonly record struct Quarter(float A, float B, float C, float D);
}
