using ILGPU.Algorithms;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>
/// Where a device keeps the frequencies of a grid. A slice is cut into bands of four rows, and a band holds the four values of
/// its first column, then those of the next. So a band, a few columns and a stretch of a slice are each read in whole sectors.
/// </summary>
internal sealed class DeviceSpectrumLayout
{
    public const int BandShift = 2, BandRows = 1 << BandShift;

    private readonly Shape grid;
    private readonly int bandLength;

    public DeviceSpectrumLayout(Shape grid)
    {
        this.grid = grid;
        Columns = grid.Width / 2 + 1;

        // Two columns of a band fill a sector of 32 bytes.
        bandLength = BandRows * (Columns + Columns % 2);
        Shape = new(grid.Depth, XMath.DivRoundUp(grid.Height, BandRows) * bandLength);
    }

    /// <summary>The frequencies along x that are kept. The others are their conjugates.</summary>
    public int Columns { get; }

    /// <summary>The shape of a spectrum or a multiplier: a row for each slice.</summary>
    public Shape Shape { get; }

    /// <summary>The row and the column at an index of a slice. In the padding, one of them is past the end.</summary>
    public (int Y, int Column) At(int index)
    {
        (int band, int within) = Math.DivRem(index, bandLength);
        return (band * BandRows + within % BandRows, within / BandRows);
    }

    public DeviceLines AlongY(Tensor tensor, Interval slices) => Of(tensor) with
    {
        Values = DeviceStorage.Of(tensor).SubView((long)slices.Start * tensor.Pitch),
        Count = Columns,
        Sheets = slices.Length,
        SheetStep = tensor.Pitch,
        LineStep = BandRows,
        RunStep = bandLength,
        RunShift = BandShift,
    };

    public DeviceLines AlongSlowest(Tensor tensor) => grid.Depth == 1
        ? AlongY(tensor, new(0, 1))
        : Of(tensor) with { Count = Shape.Width, Sheets = 1, LineStep = 1, RunStep = tensor.Pitch };

    private static DeviceLines Of(Tensor tensor) =>
        new() { Values = DeviceStorage.Of(tensor), ToImaginary = tensor.Components == 2 ? (int)tensor.PlaneLength : 0 };
}
