using ILGPU;
using static Restore.Kernels.Backends.Ilgpu.Patches.StackTile;
using static Restore.Kernels.Patches.PatchRules;

namespace Restore.Kernels.Backends.Ilgpu.Patches;

/// <summary>The images, and the tiles of one colour: every other one from a first, both down and across.</summary>
internal struct StackArguments
{
    public ArrayView<float> Pilot, Noisy, Records, Spectrum, Sums, Weights;
    public PatchLattice Lattice;
    public Eight Taper;
    public int SpectrumPitch, FirstDown, FirstAcross, TilesAcross;
}

/// <summary>A group filters the stacks of a tile in turn, adds them up in shared memory, and then adds that to the image.</summary>
[EntryPoints]
internal static class StackKernel
{
    public static void FilterStacks(StackArguments call)
    {
        var shared = SharedMemory.Allocate<float>(Floats);
        int tileRow = Grid.IdxX / call.TilesAcross;
        int firstRow = (2 * tileRow + call.FirstDown) * Side;
        int firstColumn = (2 * (Grid.IdxX - tileRow * call.TilesAcross) + call.FirstAcross) * Side;
        Clear(shared, call.Taper);
        int reference = NextTaken(call.Lattice, firstRow, firstColumn, 0);
        while (reference < Side * Side)
        {
            int row = reference / Side, column = reference % Side;
            int record = call.Lattice.RecordOf(firstRow + row, firstColumn + column);
            Group.Barrier();
            StackSteps.LoadColumns(shared, call, record, (firstRow + row) * Step, (firstColumn + column) * Step);
            Group.Barrier();
            StackSteps.AnalyseRows(shared);
            Group.Barrier();
            StackSteps.Shrink(shared, call, level: call.Records[record]);
            Group.Barrier();
            StackSteps.SynthesiseRows(shared);
            Group.Barrier();
            StackSteps.SynthesiseColumns(shared);
            Group.Barrier();
            StackSteps.Accumulate(shared, row * Step + Radius, column * Step + Radius);
            reference = NextTaken(call.Lattice, firstRow, firstColumn, reference + 1);
        }

        Group.Barrier();
        AddToImage(shared, call, firstRow * Step - Radius, firstColumn * Step - Radius);
    }

    private static void Clear(ArrayView<float> shared, Eight taper)
    {
        for (int i = Group.IdxX; i < Extent * Extent; i += Group.DimX)
        {
            shared[Sums + i] = 0;
            shared[Weights + i] = 0;
        }

        if (Group.IdxX == 0)
        {
            taper.Store(shared, Window, 1);
        }
    }

    /// <summary>The first of the tile's references, from this one on, that is filtered.</summary>
    private static int NextTaken(PatchLattice lattice, int firstRow, int firstColumn, int reference)
    {
        while ((reference < Side * Side) & !lattice.Takes(firstRow + reference / Side, firstColumn + reference % Side))
        {
            reference++;
        }

        return reference;
    }

    private static void AddToImage(ArrayView<float> shared, StackArguments call, int top, int left)
    {
        for (int i = Group.IdxX; i < Extent * Extent; i += Group.DimX)
        {
            int y = top + i / Extent, x = left + i % Extent;
            if (call.Lattice.IsInFrame(y, x))
            {
                int index = call.Lattice.IndexOf(y, x);
                call.Sums[index] += shared[Sums + i];
                call.Weights[index] += shared[Weights + i];
            }
        }
    }
}
