using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Cpu;

/// <summary>A kernel with its operands resolved to addresses, ready to run on any rows, on any thread.</summary>
internal unsafe struct KernelCall
{
    private const int LaneFloats = 16, ParameterBytes = 48;
    private const int NoSweepSlot = -1;

    public delegate*<KernelCall*, Addresses*, int, int, double> Loop;
    public int Depth, Height, Width, Pitch;
    public nint PlaneLength;

    /// <summary>The corner of the grid that a pointwise kernel has to cover.</summary>
    public Shape Extent;

    private fixed long starts[Operand.Limit];
    private fixed long componentSteps[Operand.Limit];
    private fixed int sweepSlots[Operand.Limit];
    private fixed float constants[Operand.Limit * LaneFloats];
    private fixed byte parameters[ParameterBytes];
    private int components;

    public void Bind<TParameters>(TParameters kernel, int componentCount, ReadOnlySpan<Operand> operands, bool inSweep)
        where TParameters : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(sizeof(TParameters), ParameterBytes);
        Unsafe.WriteUnaligned(ref parameters[0], kernel);
        Bind(componentCount, operands, inSweep);
    }

    [MethodImpl(Inline)]
    public TParameters Parameters<TParameters>() where TParameters : unmanaged => Unsafe.ReadUnaligned<TParameters>(ref parameters[0]);

    /// <summary>Runs the rows from <paramref name="first"/>, which <paramref name="rows"/> and <paramref name="spare"/> hold in a sweep.</summary>
    [MethodImpl(Hot)]
    public static double Run(KernelCall* call, int first, int end, float* rows = null, float* spare = null, bool largest = false)
    {
        Addresses addresses;
        double total = largest ? double.NegativeInfinity : 0;
        for (int component = 0; component < call->components; component++)
        {
            for (int i = 0; i < Operand.Limit; i++)
            {
                int slot = call->sweepSlots[i];
                bool constant = slot < 0 && call->starts[i] == 0;
                addresses.Masks[i] = constant ? 0 : -1;
                addresses.Starts[i] = constant ? (long)(call->constants + i * LaneFloats)
                    : slot < 0 ? call->starts[i] + component * call->componentSteps[i]
                    : (long)((slot == 0 ? rows : spare) - (nint)first * call->Pitch);
            }

            double part = call->Loop(call, &addresses, first, end);
            total = largest ? Math.Max(total, part) : total + part;
        }

        return total;
    }

    private void Bind(int componentCount, ReadOnlySpan<Operand> operands, bool inSweep)
    {
        Tensor lead = operands[0].Tensor!;
        (Depth, Height, Width) = lead.Shape;
        Extent = lead.Shape;
        Pitch = lead.Pitch;
        PlaneLength = (nint)lead.PlaneLength;
        components = componentCount;
        for (int i = 0; i < Operand.Limit; i++)
        {
            Operand operand = i < operands.Length ? operands[i] : default;
            starts[i] = 0;
            sweepSlots[i] = NoSweepSlot;
            if (operand.Tensor is not { } tensor)
            {
                System.Runtime.InteropServices.MemoryMarshal.CreateSpan(ref constants[i * LaneFloats], LaneFloats).Fill(operand.Constant);
            }
            else if (tensor.Storage is SweepStorage flowing)
            {
                sweepSlots[i] = inSweep ? flowing.Slot : throw SweepStorage.Outside();
            }
            else
            {
                starts[i] = (long)HostStorage.Of(tensor);
                componentSteps[i] = tensor.Components > 1 ? tensor.PlaneLength * sizeof(float) : 0;
            }
        }
    }
}

/// <summary>Where each operand starts. The mask of a constant is zero, so that every index finds the same vector.</summary>
internal unsafe struct Addresses
{
    public fixed long Starts[Operand.Limit];
    public fixed long Masks[Operand.Limit];
}
