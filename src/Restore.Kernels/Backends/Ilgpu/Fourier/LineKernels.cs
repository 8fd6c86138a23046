using ILGPU;
using Restore.Kernels.Backends.Ilgpu.Launching;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

/// <summary>A multiplier for each point of some lines, with what its real and imaginary parts are scaled by.</summary>
internal readonly record struct LineFactors(DeviceLines Lines, float ReScale, float ImScale)
{
    public Complex<Lane1> Times(Complex<Lane1> value, int sheet, int line, int point)
    {
        Complex<Lane1> factor = Lines.ReadFactor(Lines.Index(sheet, line, point));
        return value.Times(factor.Re * ReScale, factor.Im * ImScale);
    }
}

/// <summary>Lines to transform. The points that they do not hold count as zero, and only the wanted ones are written.</summary>
internal readonly record struct SparseLines(DeviceLines Lines, Interval Held, Interval Wanted);

/// <summary>What happens to tiles of lines: the forward passes, a product and the inverse passes, each of which may be left out.</summary>
internal struct TileArguments
{
    public SparseLines Own;
    public LineFactors Factors;
    public PassTable Forward, Inverse;

    /// <summary>With two parts, the lines that are coupled to the own ones, and their transfer function.</summary>
    public SparseLines Coupled;

    public DeviceLines Transfer;

    /// <summary>The lines of one part that a tile holds, and those of all parts.</summary>
    public Division Lines, Width;

    /// <summary>The points of a line that a tile holds: all of them, or what the passes in global memory left.</summary>
    public int Span;

    public int Segments, TilesInSheet, Parts, Multiplies;
}

/// <summary>The entry point of the transforms along y and z: one trip through global memory for a tile of lines.</summary>
internal static class LineKernels
{
    public static void Tile<TMemory>(TileArguments call) where TMemory : ITileMemory
    {
        var tile = new SharedTile(TMemory.Allocate(), TMemory.Plane, call.Span * call.Width.Divisor, call.Width);
        var cursor = new Cursor(call);
        Load(tile, call.Own, cursor, firstColumn: 0);
        if (call.Parts == 2)
        {
            Load(tile, call.Coupled, cursor, call.Lines.Divisor);
        }

        Group.Barrier();
        tile.Transform<Forward>(call.Forward);
        if (call.Multiplies == 1)
        {
            Multiply(tile, call, cursor);
        }

        Group.Barrier();
        tile.Transform<Inverse>(call.Inverse);
        Store(tile, call.Own, cursor, firstColumn: 0);
        if (call.Parts == 2)
        {
            Store(tile, call.Coupled, cursor, call.Lines.Divisor);
        }
    }

    private static void Load(SharedTile tile, SparseLines source, Cursor cursor, int firstColumn)
    {
        for (int i = Group.IdxX; i < cursor.Count; i += Group.DimX)
        {
            Spot spot = cursor[i];
            var value = new Complex<Lane1>(0f, 0f);
            if (spot.Exists & source.Held.Holds(spot.Point))
            {
                value = source.Lines.Read(source.Lines.Index(cursor.Sheet, spot.Line, spot.Point));
            }

            if (spot.Place < tile.Points)
            {
                tile[spot.Place + firstColumn] = value;
            }
        }
    }

    private static void Store(SharedTile tile, SparseLines target, Cursor cursor, int firstColumn)
    {
        for (int i = Group.IdxX; i < cursor.Count; i += Group.DimX)
        {
            Spot spot = cursor[i];
            if (spot.Exists & target.Wanted.Holds(spot.Point))
            {
                target.Lines.Write(target.Lines.Index(cursor.Sheet, spot.Line, spot.Point), tile[spot.Place + firstColumn]);
            }
        }
    }

    /// <summary>With two parts, it is <see cref="FourierPlan.Couple"/>.</summary>
    private static void Multiply(SharedTile tile, TileArguments call, Cursor cursor)
    {
        for (int i = Group.IdxX; i < cursor.Count; i += Group.DimX)
        {
            Spot spot = cursor[i];
            if (spot.Exists & (call.Parts == 2))
            {
                int beside = spot.Place + call.Lines.Divisor;
                Complex<Lane1> transfer = call.Transfer.ReadFactor(call.Transfer.Index(cursor.Sheet, spot.Line, spot.Point));
                Complex<Lane1> sum = tile[spot.Place] + tile[beside].Times(transfer.Re, -transfer.Im);
                Complex<Lane1> solution = call.Factors.Times(sum, cursor.Sheet, spot.Line, spot.Point);
                tile[spot.Place] = solution;
                tile[beside] = solution.Times(transfer.Re, transfer.Im);
            }
            else if (spot.Exists)
            {
                tile[spot.Place] = call.Factors.Times(tile[spot.Place], cursor.Sheet, spot.Line, spot.Point);
            }
        }
    }

    /// <summary>A point of a line, and its place in the tile.</summary>
    private readonly record struct Spot(int Line, int Point, int Place, bool Exists);

    /// <summary>Numbers the points of a group's tile in the order in which they lie in global memory.</summary>
    private readonly struct Cursor
    {
        private readonly Division lines;
        private readonly int width, span, runShift, firstLine, endLine, firstPoint;

        public Cursor(TileArguments call)
        {
            lines = call.Lines;
            width = call.Width.Divisor;
            span = call.Span;
            runShift = call.Own.Lines.RunShift;
            int strip = Grid.IdxX / call.TilesInSheet;

            // A division of floats is several times cheaper, and exact for so few strips.
            Sheet = (int)((strip + 0.5f) / call.Segments);
            firstLine = (Grid.IdxX - strip * call.TilesInSheet) * lines.Divisor;
            endLine = call.Own.Lines.Count;
            firstPoint = (strip - Sheet * call.Segments) * span;
            int runs = ((span - 1) >> runShift) + 1;
            Count = (runs * lines.Divisor) << runShift;
        }

        public int Sheet { get; }

        /// <summary>It includes the rest of each line's last run.</summary>
        public int Count { get; }

        public Spot this[int number]
        {
            get
            {
                int run = number >> runShift;
                int line = lines.Remainder(run);
                int point = (lines.Quotient(run) << runShift) + number - (run << runShift);
                bool exists = (point < span) & (firstLine + line < endLine);
                return new(firstLine + line, firstPoint + point, point * width + line, exists);
            }
        }
    }
}
