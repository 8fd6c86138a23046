using Restore.Kernels.Gathers;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;

namespace Restore.Kernels.Backends.Cpu;

/// <summary>The loops that kernels are compiled into, for one vector width.</summary>
[SkipLocalsInit]
internal static unsafe class VectorLoops<T> where T : unmanaged, ILane<T>, IVectorLane<T>
{
    // How many vectors are added in float32 before the sum moves to float64.
    private const int Run = 32;

    [MethodImpl(Hot)]
    public static double Map<TKernel>(KernelCall* call, Addresses* addresses, int first, int end) where TKernel : unmanaged, IKernel
    {
        var kernel = call->Parameters<TKernel>();
        (int z, int y) = Math.DivRem(first, call->Height);
        for (int row = first; row < end; row++)
        {
            var place = new RowPlace(call, z, y);
            nint width = z < call->Extent.Depth && y < call->Extent.Height ? call->Extent.Width : 0;
            (z, y) = y + 1 < call->Height ? (z, y + 1) : (z + 1, 0);
            nint start = (nint)row * call->Pitch;
            T column = T.Indices;
            for (nint x = 0; x < width; x += T.Width, column += T.Width)
            {
                kernel.Apply<T, VectorSite<T>>(new(addresses, place, start, x, column));
            }
        }

        return 0;
    }

    [MethodImpl(Hot)]
    public static double Reduce<TReduction>(KernelCall* call, Addresses* addresses, int first, int end) where TReduction : unmanaged, IReduction
    {
        var reduction = call->Parameters<TReduction>();
        (int z, int y) = Math.DivRem(first, call->Height);
        nint width = call->Width;
        float neutral = TReduction.TakesLargest ? float.NegativeInfinity : 0;
        double total = neutral;
        for (int row = first; row < end; row++)
        {
            var place = new RowPlace(call, z, y);
            (z, y) = y + 1 < call->Height ? (z, y + 1) : (z + 1, 0);
            nint start = (nint)row * call->Pitch;
            for (nint x = 0; x < width;)
            {
                T partial = neutral, column = T.Indices + x;
                for (nint stop = Math.Min(width, x + Run * T.Width); x < stop; x += T.Width, column += T.Width)
                {
                    T term = T.IfLess(column, width, reduction.Term<T, VectorSite<T>>(new(addresses, place, start, x, column)), neutral);
                    partial = TReduction.TakesLargest ? T.Max(partial, term) : partial + term;
                }

                total = Fold(total, partial, TReduction.TakesLargest);
            }
        }

        return total;
    }

    [MethodImpl(Hot)]
    public static double Gather<TGather>(KernelCall* call, Addresses* addresses, int first, int end) where TGather : unmanaged, IGather
    {
        var (gather, source) = call->Parameters<GatherParameters<TGather>>();
        for (int row = first; row < end; row++)
        {
            (int z, int y) = Math.DivRem(row, call->Height);
            float* target = (float*)addresses->Starts[0] + (nint)row * call->Pitch;
            for (int x = 0; x < call->Width; x++)
            {
                target[x] = gather.At(source, z, y, x);
            }
        }

        return 0;
    }

    [MethodImpl(Hot)]
    private static double Fold(double total, T partial, bool largest)
    {
        float* values = (float*)&partial;
        for (int i = 0; i < T.Width; i += 4)
        {
            total = largest
                ? Math.Max(total, Math.Max(Math.Max(values[i], values[i + 1]), Math.Max(values[i + 2], values[i + 3])))
                : total + ((double)values[i] + values[i + 1] + ((double)values[i + 2] + values[i + 3]));
        }

        return total;
    }
}

internal readonly record struct GatherParameters<TGather>(TGather Gather, HostSource Source) where TGather : unmanaged;

internal readonly unsafe struct HostSource(Tensor tensor) : ISource
{
    private readonly float* start = HostStorage.Of(tensor);
    private readonly int pitch = tensor.Pitch;

    public Shape Shape { get; } = tensor.Shape;

    public float this[int z, int y, int x]
    {
        [MethodImpl(Inline)]
        get => start[((nint)z * Shape.Height + y) * pitch + x];
    }
}
