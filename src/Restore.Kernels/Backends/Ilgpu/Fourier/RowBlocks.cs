using ILGPU;
using ILGPU.Algorithms;
using Restore.Kernels.Backends.Ilgpu.Launching;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>How a sweep shares out its rows. Where a tile has room, a block spans several slices, so that stencils find their neighbours in cache.</summary>
internal readonly struct RowBlocks
{
    public readonly PixelLayout Layout;
    public readonly Division Width, Columns, RowsInSlice;

    /// <summary>A block's rows lie in the spectrum in runs of 2^RunShift: a whole band, unless only one pair fits.</summary>
    public readonly int RunShift;

    public readonly int Rows, Groups;
    private readonly int slices, slabs, firstZ, firstY;

    public RowBlocks(Shape shape, Region support, int tilePoints)
    {
        const int Band = DeviceSpectrumLayout.BandRows;
        Layout = PixelLayout.Of(shape);
        Width = Division.By(shape.Width);
        Columns = Division.By(shape.Width / 2 + 1);
        firstZ = support.Z;
        firstY = support.Y / Band * Band;
        int height = support.End(1) - firstY;
        int mostRows = 2 * (tilePoints / shape.Width);
        RunShift = mostRows >= Band ? DeviceSpectrumLayout.BandShift : 1;
        int mostRuns = mostRows >> RunShift;

        // About twice as many rows as slices, in blocks of even size.
        int mostSlices = Math.Clamp((int)Math.Sqrt(mostRows / 2.0), 1, mostRuns);
        slabs = XMath.DivRoundUp(support.Size.Depth, mostSlices);
        slices = XMath.DivRoundUp(support.Size.Depth, slabs);
        int runs = XMath.DivRoundUp(height, 1 << RunShift);
        int stretches = XMath.DivRoundUp(runs, mostRuns / slices);
        RowsInSlice = Division.By(XMath.DivRoundUp(runs, stretches) << RunShift);
        Rows = slices * RowsInSlice.Divisor;
        Groups = slabs * stretches;
    }

    /// <summary>This group's block. Successive groups lie along z.</summary>
    public RowBlock Own<TMemory>() where TMemory : ITileMemory
    {
        int stretch = Grid.IdxX / slabs;
        int slab = Grid.IdxX - stretch * slabs;
        var tile = new SharedTile(TMemory.Allocate(), TMemory.Plane, (Rows >> 1) * Width.Divisor, new(1, 1, 0));
        return new(this, tile, firstZ + slab * slices, firstY + stretch * RowsInSlice.Divisor);
    }
}

/// <summary>A group's rows, in pairs: the even one is the real part of a line of the tile, and the odd one its imaginary part.</summary>
internal readonly record struct RowBlock(RowBlocks Blocks, SharedTile Tile, int FirstZ, int FirstY)
{
    /// <summary>The values in the spectra of all rows. They are numbered as they lie in global memory.</summary>
    public int Frequencies => Blocks.Rows * Blocks.Columns.Divisor;

    public RowOfPair this[int row] => new(
        FirstZ + Blocks.RowsInSlice.Quotient(row),
        FirstY + Blocks.RowsInSlice.Remainder(row),
        (row >> 1) * Blocks.Width.Divisor + (row & 1) * Tile.Plane,
        row & 1);

    public int RowOfFrequency(int number)
    {
        int run = number >> Blocks.RunShift;
        return (Blocks.Columns.Quotient(run) << Blocks.RunShift) + number - (run << Blocks.RunShift);
    }

    public int ColumnOfFrequency(int number) => Blocks.Columns.Remainder(number >> Blocks.RunShift);
}
