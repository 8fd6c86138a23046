namespace Restore.Kernels;

/// <summary>A vector's worth of pixels of one row.</summary>
internal readonly unsafe struct VectorSite<T> : ISite<T> where T : unmanaged, ILane<T>, IVectorLane<T>
{
    private readonly Addresses* addresses;
    private readonly RowPlace* row;
    private readonly nint rowStart, x;
    private readonly T column;

    [MethodImpl(Inline)]
    public VectorSite(Addresses* addresses, RowPlace* row, nint rowStart, nint x, T column)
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
        get => T.Load(Start(array) + (rowStart + x + component * row->PlaneLength));
        [MethodImpl(Inline)]
        set => T.Store(Start(array) + (rowStart + x + component * row->PlaneLength), value);
    }

    [MethodImpl(Inline)]
    public T Near(int array, int component, int dz, int dy, int dx)
    {
        float* line = Start(array) + (rowStart + component * row->PlaneLength
            + (dz > 0 ? row->Behind : dz < 0 ? row->Before : 0) + (dy > 0 ? row->Below : dy < 0 ? row->Above : 0));
        T values = T.Load(line + x + dx);
        return dx > 0 ? T.IfLess(column, row->LastColumn, values, line[0])
            : dx < 0 ? T.IfLess(0f, column, values, line[row->Last])
            : values;
    }

    [MethodImpl(Inline)]
    private float* Start(int array) => (float*)addresses->Starts[array];
}

/// <summary>The distances, in floats, from a row to its neighbours on a periodic grid.</summary>
internal struct RowPlace
{
    public nint Above, Below, Before, Behind, PlaneLength, Last;
    public float LastColumn;

    [MethodImpl(Hot)]
    public unsafe void MoveTo(KernelCall* call, int row)
    {
        (int z, int y) = Math.DivRem(row, call->Height);
        nint pitch = call->Pitch, slice = pitch * call->Height, all = slice * call->Depth;
        Above = y == 0 ? slice - pitch : -pitch;
        Below = y == call->Height - 1 ? pitch - slice : pitch;
        Before = z == 0 ? all - slice : -slice;
        Behind = z == call->Depth - 1 ? slice - all : slice;
        (PlaneLength, Last, LastColumn) = (call->PlaneLength, call->Width - 1, call->Width - 1);
    }
}
