using ILGPU;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Ilgpu.Transfers;

/// <summary>The staging buffer stands for <paramref name="Count"/> pixels of a region, from <paramref name="First"/>.</summary>
internal readonly record struct StagedArguments(DeviceRegion Region, ArrayView<float> Staged, int First, int Count);

internal readonly record struct FillArguments(DeviceRegion Region, int Count, float Value);

internal readonly record struct MarkedArguments(DeviceRegion Region, ArrayView<int> Words, int First, int Count, float Value);

internal readonly record struct ExtendArguments(DeviceRegion Grid, ArrayView<float> Source, Extension Extension, int Count, int IsInPlace);

/// <summary>The entry points that move and fill regions. A thread takes one pixel.</summary>
[EntryPoints]
internal static class RegionKernels
{
    public static void Place(StagedArguments call)
    {
        int thread = Grid.GlobalIndex.X;
        if (thread < call.Count)
        {
            call.Region[call.First + thread] = call.Staged[thread];
        }
    }

    public static void Collect(StagedArguments call)
    {
        int thread = Grid.GlobalIndex.X;
        if (thread < call.Count)
        {
            call.Staged[thread] = call.Region[call.First + thread];
        }
    }

    public static void Fill(FillArguments call)
    {
        int thread = Grid.GlobalIndex.X;
        if (thread < call.Count)
        {
            call.Region[thread] = call.Value;
        }
    }

    public static void FillMarked(MarkedArguments call)
    {
        int thread = Grid.GlobalIndex.X;
        if (thread < call.Count && ((call.Words[thread >> PixelSet.WordShift] >> (thread & (PixelSet.WordBits - 1))) & 1) != 0)
        {
            call.Region[call.First + thread] = call.Value;
        }
    }

    public static void Extend(ExtendArguments call)
    {
        int thread = Grid.GlobalIndex.X;
        if (thread >= call.Count)
        {
            return;
        }

        (DeviceRegion grid, ArrayView<float> source, Extension extension, _, int isInPlace) = call;
        grid.Locate(thread, out int z, out int y, out int x);
        int own = grid.IndexOf(z, y, x);
        int nearest = grid.IndexOf(extension.Nearest(0, z), extension.Nearest(1, y), extension.Nearest(2, x));

        // Other threads are reading the frame.
        if ((isInPlace == 0) | (nearest != own))
        {
            grid.Values[own] = source[nearest];
        }
    }
}
