using System.Runtime.InteropServices;

namespace Restore.Kernels;

/// <summary>Aligned memory outside the managed heap. Pages that are never written take no room.</summary>
internal sealed unsafe partial class HostStorage : Storage
{
    // Stencils read one float before a row and a few after it.
    private const int Guard = 256;
    private const nuint HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    private static int allocations;
    private void* block;

    public HostStorage(long floats, bool sparse = false)
    {
        // Staggered starts keep equal indices of different arrays out of the same cache sets.
        nuint stagger = (nuint)(Interlocked.Increment(ref allocations) * 7 & 63) * 64;
        nuint bytes = (nuint)floats * sizeof(float) + stagger + 3 * Guard;
        block = NativeMemory.AllocZeroed(bytes);
        Start = (float*)((((nuint)block + Guard) & ~(nuint)63) + stagger);
        nuint firstPage = ((nuint)block + HugePage - 1) & ~(HugePage - 1), end = (nuint)block + bytes;
        if (OperatingSystem.IsLinux() && !sparse && firstPage + HugePage <= end)
        {
            // Only advice: huge pages halve the cost of first touching a large array.
            _ = Advise(firstPage, (end - firstPage) & ~(HugePage - 1), AdviseHugePages);
        }
    }

    public float* Start { get; private set; }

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

    public override void Dispose()
    {
        NativeMemory.Free(block);
        block = Start = null;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint address, nuint length, int advice);

    private Span<float> Row(Tensor tensor, Region region, int row)
    {
        ObjectDisposedException.ThrowIf(block is null, tensor);
        return new(Start + tensor.IndexOf(region.Z + row / region.Size.Height, region.Y + row % region.Size.Height, region.X), region.Size.Width);
    }
}
