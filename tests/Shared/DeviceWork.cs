using System.Runtime.InteropServices;

namespace Restore.Tests;

/// <summary>The work that <see cref="PtxInterpreter"/> has counted. Its fields mirror Totals in the interpreter's counters.h.</summary>
/// <param name="Launches">The kernels launched.</param>
/// <param name="Instructions">The instructions issued, each once for a warp.</param>
/// <param name="SectorsRead">The sectors of global memory read, each once for a group.</param>
/// <param name="SectorsWritten">The sectors of global memory written, each once for a group.</param>
/// <param name="Divisions">The integer divisions and remainders by a value not known when compiling, each once for a warp.</param>
/// <param name="Copies">The copies to, from and within the device.</param>
/// <param name="BytesCopied">Their size in all.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct DeviceWork(
    long Launches, long Instructions, long SectorsRead, long SectorsWritten, long Divisions, long Copies, long BytesCopied)
{
    public const int WarpSize = 32, SectorBytes = 32;

    /// <summary>The bytes that kernels move to and from global memory.</summary>
    public long GlobalBytes => (SectorsRead + SectorsWritten) * SectorBytes;

    /// <summary>The divisions of all threads, idle ones included, since they cost a warp the same.</summary>
    public long ThreadDivisions => Divisions * WarpSize;

    public static DeviceWork operator -(DeviceWork after, DeviceWork before) => new(
        after.Launches - before.Launches,
        after.Instructions - before.Instructions,
        after.SectorsRead - before.SectorsRead,
        after.SectorsWritten - before.SectorsWritten,
        after.Divisions - before.Divisions,
        after.Copies - before.Copies,
        after.BytesCopied - before.BytesCopied);
}
