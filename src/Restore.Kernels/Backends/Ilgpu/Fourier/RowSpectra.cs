using ILGPU;
using static ILGPU.Util.Utilities;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>One row of a pair: where it lies in the grid, where its half of their line starts, and 1 if it is the imaginary half.</summary>
internal readonly record struct RowOfPair(int Z, int Y, int Start, int IsSecond);

/// <summary>
/// The spectra of the rows in a support. Two real rows a and b, of any length, are transformed as one complex line a + i b,
/// whose frequencies k and -k then give those of both rows, doubled.
/// </summary>
/// <param name="AlongY">The spectrum, with a sheet for each slice and a line for each column.</param>
/// <param name="Places">Where the transformed line has each column's frequency.</param>
/// <param name="Slices">The support along z.</param>
/// <param name="Rows">The support along y.</param>
internal readonly record struct RowSpectra(DeviceLines AlongY, ColumnPlaces Places, Interval Slices, Interval Rows)
{
    public int Columns => AlongY.Count;

    public bool Holds(RowOfPair row) => Slices.Holds(row.Z) & Rows.Holds(row.Y);

    /// <summary>Writes one column of a row's spectrum, from the transformed line.</summary>
    public void Part(ArrayView<float> line, RowOfPair own, RowOfPair other, int column)
    {
        if (Holds(own))
        {
            int place = Places.Of(column);
            int opposite = Places.OppositeOf(column);
            float re = line[own.Start + place] + line[own.Start + opposite];
            float im = line[other.Start + place] - line[other.Start + opposite];
            AlongY.Write(AlongY.Index(own.Z, column, own.Y), new(re, Select(own.IsSecond == 1, -im, im)));
        }
    }

    /// <summary>The way back: writes a row's half of the line at the two frequencies of a column.</summary>
    public void Join(ArrayView<float> line, RowOfPair own, RowOfPair other, int column)
    {
        int place = Places.Of(column);
        int opposite = Places.OppositeOf(column);
        float re = Holds(own) ? AlongY.Values[AlongY.Index(own.Z, column, own.Y)] : 0;

        // A frequency that is its own opposite is real.
        float im = Holds(other) & (place != opposite) ? AlongY.Values[AlongY.Index(other.Z, column, other.Y) + AlongY.ToImaginary] : 0;
        im = Select(own.IsSecond == 1, -im, im);
        line[own.Start + place] = re - im;
        line[own.Start + opposite] = re + im;
    }
}
