using ILGPU;
using Restore.Kernels.Patches;
using static ILGPU.Util.Utilities;
using static Restore.Kernels.Backends.Ilgpu.Patches.StackTile;
using static Restore.Kernels.Patches.PatchRules;

namespace Restore.Kernels.Backends.Ilgpu.Patches;

/// <summary>What a group does to one stack between its barriers. A thread takes a line of a patch, or one place in every patch.</summary>
internal static class StackSteps
{
    private const int Lines = StackHeight * Patch.Side, HalfStack = StackHeight / 2 * PatchPitch;

    /// <summary>Loads both stacks of the reference at a corner, and transforms their columns on the way.</summary>
    public static void LoadColumns(ArrayView<float> shared, StackArguments call, int record, int top, int left)
    {
        for (int line = Group.IdxX; line < 2 * Lines; line += Group.DimX)
        {
            int patch = High(line) & (StackHeight - 1);
            int shift = Select(patch == 0, PackedShift.Of(0, 0), (int)call.Records[record + patch]);
            int y = top + PackedShift.Down(shift), x = left + PackedShift.Across(shift) + Low(line);
            Eight column = line < Lines ? Column(call.Noisy, call.Lattice, y, x) : Column(call.Pilot, call.Lattice, y, x);
            column.Analysed().Store(shared, ColumnStart(line), RowPitch);
            if ((line < Lines) & (Low(line) == 0))
            {
                shared[PatchShifts + patch] = shift;
            }
        }
    }

    public static void AnalyseRows(ArrayView<float> shared)
    {
        for (int line = Group.IdxX; line < 2 * Lines; line += Group.DimX)
        {
            Eight.Load(shared, RowStart(line), 1).Analysed().Store(shared, RowStart(line), 1);
        }
    }

    /// <summary>Transforms across the stacks, keeps the signal's share of the noisy one, and takes that back.</summary>
    public static void Shrink(ArrayView<float> shared, StackArguments call, float level)
    {
        for (int k = Group.IdxX; k < Patch.Area; k += Group.DimX)
        {
            int place = High(k) * RowPitch + Low(k);
            float noise = call.Spectrum[Low(k) * call.SpectrumPitch + High(k)] * level;
            Across(shared, Guide + place, out Eight lowGuide, out Eight highGuide);
            Eight lowShares = (lowGuide with { A = Select(k == 0, CertainSignal, lowGuide.A) }).Shares(noise);
            Eight highShares = highGuide.Shares(noise);
            shared[Passed + k] = ((lowShares * lowShares).Sum + (highShares * highShares).Sum) * noise;

            Across(shared, Noisy + place, out Eight low, out Eight high);
            low *= lowShares;
            high *= highShares;
            Eight.InverseHaar(ref low, ref high);
            low.Store(shared, Noisy + place, PatchPitch);
            high.Store(shared, Noisy + place + HalfStack, PatchPitch);
        }
    }

    public static void SynthesiseRows(ArrayView<float> shared)
    {
        for (int line = Group.IdxX; line < Lines; line += Group.DimX)
        {
            Eight.Load(shared, RowStart(line), 1).Synthesised().Store(shared, RowStart(line), 1);
            if (line < Patch.Side)
            {
                shared[PassedInRows + line] = Eight.Load(shared, Passed + line * Patch.Side, 1).Sum;
            }
        }
    }

    public static void SynthesiseColumns(ArrayView<float> shared)
    {
        for (int line = Group.IdxX; line < Lines; line += Group.DimX)
        {
            Eight.Load(shared, ColumnStart(line), RowPitch).Synthesised().Store(shared, ColumnStart(line), RowPitch);
        }
    }

    /// <summary>
    /// Adds the stack of the reference at a corner of the tile. A thread owns the pixels that agree with its own place
    /// modulo the side of a patch. Every patch has just one of them, so overlapping patches need no barrier.
    /// </summary>
    public static void Accumulate(ArrayView<float> shared, int top, int left)
    {
        for (int k = Group.IdxX; k < Patch.Area; k += Group.DimX)
        {
            float trust = 1 / Eight.Load(shared, PassedInRows, 1).Sum;
            for (int patch = 0; patch < StackHeight; patch++)
            {
                int shift = (int)shared[PatchShifts + patch];
                int y = top + PackedShift.Down(shift), x = left + PackedShift.Across(shift);
                int row = Low(High(k) - y), column = Low(k - x);
                int pixel = (y + row) * Extent + x + column;
                float weight = shared[Window + column] * (shared[Window + row] * trust);
                shared[Sums + pixel] += shared[Noisy + patch * PatchPitch + row * RowPitch + column] * weight;
                shared[Weights + pixel] += weight;
            }
        }
    }

    private static int High(int index) => index >> Patch.SideShift;

    private static int Low(int index) => index & (Patch.Side - 1);

    // The lines of the guide are numbered after those of the noisy stack.
    private static int RowStart(int line) => Noisy + line * RowPitch;

    private static int ColumnStart(int line) => Noisy + High(line) * PatchPitch + Low(line);

    private static void Across(ArrayView<float> shared, int place, out Eight low, out Eight high)
    {
        low = Eight.Load(shared, place, PatchPitch);
        high = Eight.Load(shared, place + HalfStack, PatchPitch);
        Eight.Haar(ref low, ref high);
    }

    private static Eight Column(ArrayView<float> image, PatchLattice lattice, int y, int x) => new(
        image[lattice.IndexOf(y, x)],
        image[lattice.IndexOf(y + 1, x)],
        image[lattice.IndexOf(y + 2, x)],
        image[lattice.IndexOf(y + 3, x)],
        image[lattice.IndexOf(y + 4, x)],
        image[lattice.IndexOf(y + 5, x)],
        image[lattice.IndexOf(y + 6, x)],
        image[lattice.IndexOf(y + 7, x)]);
}
