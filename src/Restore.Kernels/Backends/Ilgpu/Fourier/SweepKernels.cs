using ILGPU;
using Restore.Kernels.Backends.Ilgpu.Launching;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

internal readonly record struct SweepArguments<TWork>(TWork Work, RowSpectra Source, RowSpectra Target, PassTable Passes, RowBlocks Blocks)
    where TWork : struct;

/// <summary>
/// The entry points of sweeps. A group takes a block of rows from their spectra to pixels, through the kernels and
/// back, all in shared memory.
/// </summary>
internal static class SweepKernels
{
    public static void Through<TWork, TMemory>(SweepArguments<TWork> call) where TWork : struct, IPixelWork<TWork> where TMemory : ITileMemory
    {
        RowBlock block = call.Blocks.Own<TMemory>();
        Load(block, call.Source, call.Passes);
        Apply(block, call.Work, call.Target);
        Store(block, call.Target, call.Passes);
    }

    public static void FromSpectrum<TWork, TMemory>(SweepArguments<TWork> call)
        where TWork : struct, IPixelWork<TWork> where TMemory : ITileMemory
    {
        RowBlock block = call.Blocks.Own<TMemory>();
        Load(block, call.Source, call.Passes);
        Apply(block, call.Work, call.Source);
    }

    public static void ToSpectrum<TWork, TMemory>(SweepArguments<TWork> call)
        where TWork : struct, IPixelWork<TWork> where TMemory : ITileMemory
    {
        RowBlock block = call.Blocks.Own<TMemory>();
        Apply(block, call.Work, call.Target);
        Store(block, call.Target, call.Passes);
    }

    private static void Load(RowBlock block, RowSpectra source, PassTable passes)
    {
        for (int i = Group.IdxX; i < block.Frequencies; i += Group.DimX)
        {
            int row = block.RowOfFrequency(i);
            source.Join(block.Tile.Values, block[row], block[row ^ 1], block.ColumnOfFrequency(i));
        }

        Group.Barrier();
        block.Tile.Transform<Inverse>(passes);
    }

    private static void Store(RowBlock block, RowSpectra target, PassTable passes)
    {
        Group.Barrier();
        block.Tile.Transform<Forward>(passes);
        for (int i = Group.IdxX; i < block.Frequencies; i += Group.DimX)
        {
            int row = block.RowOfFrequency(i);
            target.Part(block.Tile.Values, block[row], block[row ^ 1], block.ColumnOfFrequency(i));
        }
    }

    private static void Apply<TWork>(RowBlock block, TWork work, RowSpectra support) where TWork : struct, IPixelWork<TWork>
    {
        SharedTile tile = block.Tile;
        Division width = block.Blocks.Width;
        for (int i = Group.IdxX; i < 2 * tile.Points; i += Group.DimX)
        {
            RowOfPair row = block[width.Quotient(i)];
            int x = width.Remainder(i);
            if (support.Holds(row))
            {
                var flow = new Flow(tile.Values, row.Start + x, 2 * tile.Plane + Group.IdxX);
                work.Visit(new(block.Blocks.Layout, 0, row.Z, row.Y, x, flow), total: 0);
            }
            else
            {
                // Its partner's transform takes it along.
                tile.Values[row.Start + x] = 0;
            }
        }
    }
}
