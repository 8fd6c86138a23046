using Restore.Kernels.Patches;
using static Restore.Kernels.Patches.PatchRules;

namespace Restore.Kernels.Backends.Ilgpu.Patches;

/// <summary>
/// Where a device finds pixels and references. Each reference has a record of <see cref="StackHeight"/> values:
/// the level of its noise, and then the packed shifts of its matches.
/// </summary>
internal readonly struct PatchLattice(PatchJob job)
{
    private readonly int height = job.Frame.Height, width = job.Frame.Width, pitch = job.Pilot.Pitch;
    private readonly int skipsHalf = job.SkipsHalf ? 1 : 0;

    /// <summary>The rows of references.</summary>
    public int Rows { get; } = job.Lattice.Height / Step - 1;

    public int Columns { get; } = job.Lattice.Width / Step - 1;

    /// <summary>The corner of the last reference.</summary>
    public int LastY => (Rows - 1) * Step;

    public int LastX => (Columns - 1) * Step;

    /// <summary>Whether there is a reference at this place, and it is not skipped.</summary>
    public bool Takes(int row, int column) =>
        (row < Rows) & (column < Columns) & ((skipsHalf == 0) | IsInKeptHalf(row * Step, column * Step, LastY, LastX));

    public int RecordOf(int row, int column) => (row * Columns + column) * StackHeight;

    public bool IsOnLattice(int y, int x) => (y >= 0) & (x >= 0) & (y < LastY + Patch.Side) & (x < LastX + Patch.Side);

    public bool IsInFrame(int y, int x) => (y >= 0) & (x >= 0) & (y < height) & (x < width);

    /// <summary>The index in a grid of a pixel of the lattice.</summary>
    public int IndexOf(int y, int x) => Mirrored(y, height) * pitch + Mirrored(x, width);
}

/// <summary>A shift within the search as one small whole number, which a float holds exactly.</summary>
internal static class PackedShift
{
    private const int Bits = 5;

    public static int Of(int down, int across) => ((down + Radius) << Bits) + across + Radius;

    public static int Down(int packed) => (packed >> Bits) - Radius;

    public static int Across(int packed) => (packed & ((1 << Bits) - 1)) - Radius;
}
