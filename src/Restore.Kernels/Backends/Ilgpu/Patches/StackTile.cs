using Restore.Kernels.Patches;
using static Restore.Kernels.Patches.PatchRules;

namespace Restore.Kernels.Backends.Ilgpu.Patches;

/// <summary>The tile of references that a group of <see cref="StackKernel"/> filters, and the layout of its 25 KB of shared memory.</summary>
internal static class StackTile
{
    /// <summary>The references along a side. With fewer than five, tiles that are two apart would reach the same pixels.</summary>
    public const int Side = 6;

    /// <summary>The pixels along a side that their matches can reach.</summary>
    public const int Extent = (Side + 1) * Step + 2 * Radius;

    // With one more value in each row, a warp reads different banks whether it goes along rows or columns.
    public const int RowPitch = Patch.Side + 1, PatchPitch = Patch.Side * RowPitch;

    // Two stacks of patches.
    public const int Noisy = 0, Guide = Noisy + StackHeight * PatchPitch;

    // The weighted patches and their weights, at each pixel within reach.
    public const int Sums = Guide + StackHeight * PatchPitch, Weights = Sums + Extent * Extent;

    // The noise that each coefficient of the stack lets pass, and its sum along each row.
    public const int Passed = Weights + Extent * Extent, PassedInRows = Passed + Patch.Area;

    // The packed shift of each patch, and the taper along one axis.
    public const int PatchShifts = PassedInRows + Patch.Side, Window = PatchShifts + StackHeight;

    public const int Floats = Window + Patch.Side;
}
