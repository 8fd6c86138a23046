using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;

namespace Restore.Kernels.Backends.Cpu;

/// <summary>A vector's worth of pixels of one row.</summary>
internal readonly unsafe struct VectorSite<T> : ISite<T> where T : unmanaged, ILane<T>, IVectorLane<T>
{
    private readonly Addresses* addresses;
    private readonly RowPlace row;
    private readonly nint rowStart, x;
    private readonly T column;

    [MethodImpl(Inline)]
    public VectorSite(Addresses* addresses, RowPlace row, nint rowStart, nint x, T column)
    {
        this.addresses = addresses;
        this.row = row;
        this.rowStart = rowStart;
        this.x = x;
        this.column = column;
    }

    public T this[int array]
    {
        [MethodImpl(Inline)]
        get => T.Load(Start(array) + ((rowStart + x) & (nint)addresses->Masks[array]));
        [MethodImpl(Inline)]
        set => T.Store(Start(array) + (rowStart + x), value);
    }

    public T this[int array, int component]
    {
        [MethodImpl(Inline)]
        get => T.Load(Start(array) + (rowStart + x + component * row.PlaneLength));
        [MethodImpl(Inline)]
        set => T.Store(Start(array) + (rowStart + x + component * row.PlaneLength), value);
    }

    [MethodImpl(Inline)]
    public T Near(int array, int component, int dz, int dy, int dx)
    {
        float* line = Start(array) + (rowStart + component * row.PlaneLength
            + (dz > 0 ? row.Behind : dz < 0 ? row.Before : 0) + (dy > 0 ? row.Below : dy < 0 ? row.Above : 0));
        T values = T.Load(line + x + dx);
        return dx > 0 ? T.IfLess(column, row.LastColumn, values, line[0])
            : dx < 0 ? T.IfLess(0f, column, values, line[row.Last])
            : values;
    }

    [MethodImpl(Inline)]
    public T Position(int axis) => axis == 0 ? row.Z : axis == 1 ? row.Y : column;

    [MethodImpl(Inline)]
    private float* Start(int array) => (float*)addresses->Starts[array];
}

/// <summary>The distances, in floats, from a row to its neighbours on a periodic grid. A kernel pays only for those that it uses.</summary>
internal readonly struct RowPlace
{
    public readonly nint Above, Below, Before, Behind, PlaneLength, Last;
    public readonly float LastColumn, Z, Y;

    [MethodImpl(Inline)]
    public unsafe RowPlace(KernelCall* call, int z, int y)
    {
        nint pitch = call->Pitch, slice = pitch * call->Height, all = slice * call->Depth;
        Above = y == 0 ? slice - pitch : -pitch;
        Below = y == call->Height - 1 ? pitch - slice : pitch;
        Before = z == 0 ? all - slice : -slice;
        Behind = z == call->Depth - 1 ? slice - all : slice;
        PlaneLength = call->PlaneLength;
        Last = call->Width - 1;
        LastColumn = call->Width - 1;
        Z = z;
        Y = y;
    }
}
