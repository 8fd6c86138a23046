using ILGPU;
using ILGPU.Algorithms;
using Restore.Kernels.Lanes;
using Restore.Kernels.Patches;
using static Restore.Kernels.Patches.PatchRules;

namespace Restore.Kernels.Backends.Ilgpu.Patches;

internal readonly record struct MatchArguments(
    ArrayView<float> Pilot, ArrayView<float> Variance, ArrayView<float> Records, PatchLattice Lattice, int TilesAcross);

/// <summary>Writes the references' records. A group holds a tile of the pilot in shared memory, and a thread searches for one reference.</summary>
[EntryPoints]
internal static class MatchKernel
{
    /// <summary>The references along a side of a tile.</summary>
    public const int TileSide = 1 << TileShift;

    private const int TileShift = 4;

    // A row is held as Step phases, each of every fourth pixel, so that the threads of a warp read different banks.
    private const int PhaseLength = TileSide + 1 + 2 * Radius / Step, RowLength = Step * PhaseLength;

    // The pixels are followed by the packed shifts, in the order of the search.
    private const int Order = RowLength * RowLength, Searched = Shifts - 1;

    public static void Match(MatchArguments call)
    {
        var shared = SharedMemory.Allocate<float>(Order + Searched);
        int tileRow = Grid.IdxX / call.TilesAcross;
        int firstRow = tileRow * TileSide;
        int firstColumn = (Grid.IdxX - tileRow * call.TilesAcross) * TileSide;
        LoadPixels(shared, call, firstRow * Step - Radius, firstColumn * Step - Radius);
        ListShifts(shared);
        Group.Barrier();
        for (int reference = Group.IdxX; reference < TileSide * TileSide; reference += Group.DimX)
        {
            int row = reference >> TileShift, column = reference & (TileSide - 1);
            if (call.Lattice.Takes(firstRow + row, firstColumn + column))
            {
                LeastKeys keys = Search(shared, (row * Step + Radius) * RowLength + column);
                Record(shared, call, keys, firstRow + row, firstColumn + column);
            }
        }
    }

    private static int Place(int x) => (x & (Step - 1)) * PhaseLength + (x >> 2);

    private static void LoadPixels(ArrayView<float> shared, MatchArguments call, int top, int left)
    {
        for (int i = Group.IdxX; i < RowLength * RowLength; i += Group.DimX)
        {
            int y = i / RowLength, x = i - y * RowLength;
            bool exists = call.Lattice.IsOnLattice(top + y, left + x);
            shared[y * RowLength + Place(x)] = exists ? call.Pilot[call.Lattice.IndexOf(top + y, left + x)] : Outside;
        }
    }

    private static void ListShifts(ArrayView<float> shared)
    {
        for (int shift = Group.IdxX; shift < Shifts; shift += Group.DimX)
        {
            int down = shift / Reach - Radius, across = shift % Reach - Radius;
            int rank = Rank(down, across);
            if (rank >= 0)
            {
                shared[Order + rank] = PackedShift.Of(down, across);
            }
        }
    }

    /// <param name="shared">The tile.</param>
    /// <param name="start">The place of the pixel that lies <see cref="Radius"/> to the left of the reference's corner.</param>
    private static LeastKeys Search(ArrayView<float> shared, int start)
    {
        const int Below = Step * RowLength;
        LeastKeys keys = LeastKeys.None;
        for (int rank = 0; rank < Searched; rank++)
        {
            int shift = (int)shared[Order + rank];
            int there = start + PackedShift.Down(shift) * RowLength;
            int x = PackedShift.Across(shift) + Radius;
            float upper = Cell(shared, start, there, x) + Cell(shared, start + 1, there + 1, x);

            // The upper half alone rules out most of the longer shifts.
            if (Key(upper, rank) < keys.Greatest)
            {
                float lower = Cell(shared, start + Below, there + Below, x) + Cell(shared, start + Below + 1, there + Below + 1, x);
                keys.Add(Key(upper + lower, rank));
            }
        }

        return keys;
    }

    private static int Key(float distance, int rank) => ((int)Interop.FloatAsInt(distance) & ~RankBits) | rank;

    /// <summary>The squared distance of a quarter of a patch, summed in the CPU's order.</summary>
    private static float Cell(ArrayView<float> shared, int here, int there, int x)
    {
        float left = Down(shared, here + Place(Radius), there + Place(x)) + Down(shared, here + Place(Radius + 1), there + Place(x + 1));
        float right = Down(shared, here + Place(Radius + 2), there + Place(x + 2)) + Down(shared, here + Place(Radius + 3), there + Place(x + 3));
        return left + right;
    }

    private static float Down(ArrayView<float> shared, int here, int there)
    {
        float a = shared[here] - shared[there];
        float b = shared[here + RowLength] - shared[there + RowLength];
        float c = shared[here + 2 * RowLength] - shared[there + 2 * RowLength];
        float d = shared[here + 3 * RowLength] - shared[there + 3 * RowLength];
        return d * d + (c * c + (b * b + a * a));
    }

    private static void Record(ArrayView<float> shared, MatchArguments call, LeastKeys keys, int row, int column)
    {
        PatchLattice lattice = call.Lattice;
        int record = lattice.RecordOf(row, column);
        int y = row * Step, x = column * Step;
        call.Records[record] = Level(call, y, x);
        for (int match = 1; match < StackHeight; match++)
        {
            // Only a pilot that is not finite could match a patch outside the image.
            int shift = (int)shared[Order + (keys.TakeLeast() & RankBits)];
            int down = XMath.Clamp(PackedShift.Down(shift), -y, lattice.LastY - y);
            int across = XMath.Clamp(PackedShift.Across(shift), -x, lattice.LastX - x);
            call.Records[record + match] = PackedShift.Of(down, across);
        }
    }

    private static float Level(MatchArguments call, int top, int left)
    {
        float sum = 0;
        for (int k = 0; k < Patch.Area; k++)
        {
            sum += call.Variance[call.Lattice.IndexOf(top + (k >> Patch.SideShift), left + (k & (Patch.Side - 1)))];
        }

        return Lane1.Max(LeastLevel, sum / Patch.Area).Value;
    }
}
