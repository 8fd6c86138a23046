using System.Numerics;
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
        (int depth, int height, int width) = tensor.Shape;
        int beforeEdge = Math.Min(region.Size.Width, width - region.X);
        for (int row = 0; row < region.Size.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, region.Size.Height);
            ReadOnlySpan<float> source = values.Slice(row * region.Size.Width, region.Size.Width);
            Span<float> target = Row(tensor, (region.Z + z) % depth, (region.Y + y) % height);
            source[..beforeEdge].CopyTo(target[region.X..]);
            source[beforeEdge..].CopyTo(target);
        }
    }

    public override void Fill(Tensor tensor, Region region, float value)
    {
        for (int row = 0; row < region.Size.Rows; row++)
        {
            Row(tensor, region, row).Fill(value);
        }
    }

    [MethodImpl(Hot)]
    public override void Fill(Tensor tensor, PixelSet pixels, float value)
    {
        ReadOnlySpan<int> words = pixels.Words;
        Region frame = Region.All(pixels.Frame);
        Span<float> row = [];
        int rowStart = 0;
        for (int word = 0; word < words.Length; word++)
        {
            for (int bits = words[word]; bits != 0; bits &= bits - 1)
            {
                int pixel = word * PixelSet.WordBits + BitOperations.TrailingZeroCount(bits);
                if (pixel >= rowStart + row.Length)
                {
                    row = Row(tensor, frame, pixel / frame.Size.Width);
                    rowStart = pixel - pixel % frame.Size.Width;
                }

                row[pixel - rowStart] = value;
            }
        }
    }

    public override void Extend(Tensor tensor, Tensor source, Extension extension)
    {
        int seam = extension.Seams.Width;
        for (int row = 0; row < tensor.Shape.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, tensor.Shape.Height);
            ReadOnlySpan<float> nearest = Row(source, extension.Nearest(0, z), extension.Nearest(1, y))[..extension.Frame.Width];
            Span<float> target = Row(tensor, z, y);
            nearest.CopyTo(target);
            target[nearest.Length..seam].Fill(nearest[^1]);
            target[seam..].Fill(nearest[0]);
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

    private static Span<float> Row(Tensor tensor, Region region, int row) =>
        Row(tensor, region.Z + row / region.Size.Height, region.Y + row % region.Size.Height).Slice(region.X, region.Size.Width);

    private static Span<float> Row(Tensor tensor, int z, int y)
    {
        var storage = (HostStorage)tensor.Storage;
        ObjectDisposedException.ThrowIf(storage.block is null, tensor);
        return new(storage.Start + tensor.IndexOf(z, y, 0), tensor.Shape.Width);
    }
}
