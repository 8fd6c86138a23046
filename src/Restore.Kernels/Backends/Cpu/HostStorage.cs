using System.Runtime.InteropServices;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Cpu;

/// <summary>Aligned memory outside the managed heap. Pages that are never written take no room.</summary>
internal sealed unsafe class HostStorage : Storage
{
    // Stencils read one float before a row and a few after it.
    private const int Guard = 256;

    private static int allocations;
    private void* block;

    public HostStorage(long floats, bool sparse = false)
    {
        // Staggered starts keep equal indices of different arrays out of the same cache sets.
        nuint stagger = (nuint)(Interlocked.Increment(ref allocations) * 7 & 63) * 64;
        nuint bytes = (nuint)floats * sizeof(float) + stagger + 3 * Guard;
        Floats = floats;
        block = NativeMemory.AllocZeroed(bytes);
        Start = (float*)((((nuint)block + Guard) & ~(nuint)63) + stagger);
        if (!sparse)
        {
            HugePages.Prefer(block, bytes);
        }
    }

    public float* Start { get; private set; }

    public long Floats { get; }

    /// <summary>Where the memory goes when it is disposed; null for the system.</summary>
    public StoragePool? Pool { get; init; }

    public static float* Of(Tensor tensor) => ((HostStorage)tensor.Storage).Start + tensor.Offset;

    /// <summary>Hands freed blocks back to the system. glibc keeps those under 32 MB for itself; other C libraries need no asking.</summary>
    public static void ReturnFreed()
    {
        if (OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "malloc_trim", out nint trim))
        {
            ((delegate* unmanaged<nuint, int>)trim)(0);
        }
    }

    public override void Read(Tensor tensor, Region region, Span<float> values)
    {
        for (int row = 0; row < region.Size.Rows; row++)
        {
            Row(tensor, region, row).CopyTo(values[(row * region.Size.Width)..]);
        }
    }

    public override void Write(Tensor tensor, Region region, ReadOnlySpan<float> values)
    {
        for (int row = 0; row < region.Size.Rows; row++)
        {
            values.Slice(row * region.Size.Width, region.Size.Width).CopyTo(Row(tensor, region, row));
        }
    }

    public void Clear() => NativeMemory.Clear(Start, (nuint)Floats * sizeof(float));

    public override void Dispose()
    {
        if (Pool is null)
        {
            Free();
        }
        else
        {
            Pool.Return(this);
        }
    }

    public void Free()
    {
        NativeMemory.Free(block);
        block = Start = null;
    }

    private Span<float> Row(Tensor tensor, Region region, int row)
    {
        ObjectDisposedException.ThrowIf(block is null, tensor);
        return new(Start + tensor.IndexOf(region.Z + row / region.Size.Height, region.Y + row % region.Size.Height, region.X), region.Size.Width);
    }
}
