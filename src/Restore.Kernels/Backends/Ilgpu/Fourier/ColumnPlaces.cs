using ILGPU;
using Restore.Kernels.Fourier;
using Restore.Kernels.Tensors;
using static ILGPU.Util.Utilities;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>
/// For each column of a spectrum, where a transformed line has its frequency, and where the opposite one. The table holds
/// shifts from the natural order: a simulator that only counts work leaves it at zero, and no two threads may meet even then.
/// </summary>
internal readonly record struct ColumnPlaces(ArrayView<int> Shifts, int Length)
{
    public static ColumnPlaces Upload(IlgpuBackend backend, Workspace workspace, int[] frequencies, Factorisation factors)
    {
        int[] positions = factors.Positions();
        int length = factors.Length;
        List<int> shifts = [];
        foreach ((int column, int frequency) in frequencies.Index())
        {
            shifts.Add(positions[frequency] - column);
            shifts.Add(positions[Opposite(frequency, length)] - Opposite(column, length));
        }

        return new(backend.Table(workspace, [.. shifts.Select(BitConverter.Int32BitsToSingle)]).Cast<int>(), length);
    }

    public int Of(int column) => column + Shifts[2 * column];

    public int OppositeOf(int column) => Opposite(column, Length) + Shifts[2 * column + 1];

    private static int Opposite(int frequency, int length) => Select(frequency == 0, 0, length - frequency);
}
