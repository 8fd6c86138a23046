using System.Buffers.Binary;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Fits;

/// <summary>As much of a binary table as compressed images use: numbers, and arrays on the heap.</summary>
internal sealed class FitsTable
{
    private readonly InputFile file;
    private readonly long start, rowBytes, heap, end;
    private readonly Dictionary<string, Column> columns = [];

    public FitsTable(InputFile file, FitsHeader header)
    {
        this.file = file;
        start = header.DataOffset;
        rowBytes = header.Count("NAXIS1");
        Rows = header.Count("NAXIS2");
        heap = start + header.Count("THEAP", checked(rowBytes * Rows));
        end = start + header.DataBytes;
        long offset = 0;
        for (int number = 1; number <= header.Count("TFIELDS"); number++)
        {
            // A form is a repeat count and a type. P and Q point to an array, whose type follows.
            string form = header.Text($"TFORM{number}") ?? "";
            string types = form.TrimStart("0123456789".ToCharArray()) + "  ";
            long repeats = int.TryParse(form.AsSpan(0, form.Length + 2 - types.Length), out int count) ? count : 1;
            columns[header.Text($"TTYPE{number}")?.ToUpperInvariant() ?? ""] = new Column(offset, types[0], types[1]);
            offset += repeats * SizeOf(types[0]);
        }

        if (offset != rowBytes)
        {
            throw new InvalidDataException("the columns of its table do not add up to a row");
        }
    }

    public long Rows { get; }

    public bool Has(string name) => columns.ContainsKey(name);

    /// <summary>Null if there is no such column.</summary>
    public double? Number(string name, long row) => !columns.TryGetValue(name, out Column? column) ? null : column.Type switch
    {
        'D' => BinaryPrimitives.ReadDoubleBigEndian(Cell(column, row)),
        'E' => BinaryPrimitives.ReadSingleBigEndian(Cell(column, row)),
        'I' => BinaryPrimitives.ReadInt16BigEndian(Cell(column, row)),
        'J' => BinaryPrimitives.ReadInt32BigEndian(Cell(column, row)),
        'K' => BinaryPrimitives.ReadInt64BigEndian(Cell(column, row)),
        _ => throw new InvalidDataException($"its {name} column does not hold numbers"),
    };

    /// <summary>Empty if there is no such column.</summary>
    public byte[] Array(string name, long row)
    {
        if (!columns.TryGetValue(name, out Column? column))
        {
            return [];
        }

        byte[] cell = column.Type is 'P' or 'Q' ? Cell(column, row) : throw new InvalidDataException($"its {name} column does not hold arrays");
        long length = checked(SampleBytes.Unsigned(cell.AsSpan(0, cell.Length / 2), bigEndian: true) * SizeOf(column.ElementType));
        long offset = SampleBytes.Unsigned(cell.AsSpan(cell.Length / 2), bigEndian: true);
        if (length is < 0 or > Limits.BlockBytes || offset < 0 || offset > end - heap - length)
        {
            throw new InvalidDataException("one of its tiles lies outside its table");
        }

        byte[] bytes = new byte[length];
        file.Read(heap + offset, bytes);
        return bytes;
    }

    private static int SizeOf(char type) => type switch
    {
        'L' or 'B' or 'A' => 1,
        'I' => 2,
        'J' or 'E' => 4,
        'K' or 'D' or 'C' or 'P' => 8,
        'M' or 'Q' => 16,
        _ => throw new InvalidDataException("a column of its table has an unknown type"),
    };

    private byte[] Cell(Column column, long row) => file.Read(start + row * rowBytes + column.Offset, SizeOf(column.Type));

    private sealed record Column(long Offset, char Type, char ElementType);
}
