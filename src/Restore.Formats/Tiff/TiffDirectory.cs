using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Tiff;

/// <summary>
/// One image file directory, whose values are read on demand. It is ours rather than LibTiff's
/// so that every size is checked against the file and any page is reached in one step.
/// </summary>
internal sealed class TiffDirectory
{
    private readonly Func<long, long, byte[]> read;
    private readonly byte[] entries;

    // 4 bytes in classic TIFF and 8 in BigTIFF: the size of a count, of an offset, and of a value kept in its entry.
    private readonly int word;

    private TiffDirectory(Func<long, long, byte[]> read, bool bigEndian, int word, long offset)
    {
        this.read = read;
        BigEndian = bigEndian;
        this.word = word;
        Offset = offset;
        int countSize = IsBig ? 8 : 2;
        long count = SampleBytes.Unsigned(read(offset, countSize), bigEndian);
        entries = count is > 0 and <= ushort.MaxValue
            ? read(offset + countSize, count * EntrySize + word)
            : throw new InvalidDataException($"one of its directories claims {count} tags");
    }

    public bool BigEndian { get; }

    public bool IsBig => word == 8;

    public long Offset { get; }

    /// <summary>The offset of the next directory; 0 after the last.</summary>
    public long NextOffset => SampleBytes.Unsigned(entries.AsSpan(^word), BigEndian);

    public IEnumerable<TiffTag> Tags => Enumerable.Range(0, entries.Length / EntrySize)
        .Select(index => (TiffTag)SampleBytes.Unsigned(entries.AsSpan(index * EntrySize, 2), BigEndian));

    private int EntrySize => 4 + 2 * word;

    public static bool IsTiff(ReadOnlySpan<byte> start) => start is [0x49, 0x49, 42 or 43, 0, ..] or [0x4D, 0x4D, 0, 42 or 43, ..];

    public static bool IsTiff(InputFile file) => IsTiff(file.Read(0, Math.Min(file.Length, 4)));

    public static TiffDirectory First(InputFile file) => First(file.Read);

    /// <param name="read">Gives so many bytes from an offset.</param>
    public static TiffDirectory First(Func<long, long, byte[]> read)
    {
        byte[] start = read(0, 4);
        bool bigEndian = start[0] == 'M';
        int word = SampleBytes.Unsigned(start.AsSpan(2), bigEndian) == 43 ? 8 : 4;
        long offset = SampleBytes.Unsigned(read(word, word), bigEndian);
        return offset != 0 ? new TiffDirectory(read, bigEndian, word, offset) : throw new EndOfStreamException();
    }

    /// <summary>Another directory of the same file.</summary>
    public TiffDirectory At(long offset) => new(read, BigEndian, word, offset);

    public bool Has(TiffTag tag) => !Entry(tag).IsEmpty;

    /// <summary>Null if the tag is absent or has no values.</summary>
    public TiffField? Field(TiffTag tag)
    {
        ReadOnlySpan<byte> entry = Entry(tag);
        long count = entry.IsEmpty ? 0 : SampleBytes.Unsigned(entry.Slice(4, word), BigEndian);
        if (count == 0)
        {
            return null;
        }

        var type = (TiffType)SampleBytes.Unsigned(entry.Slice(2, 2), BigEndian);
        int size = TiffField.SizeOf(type);
        long length = checked(count * size);
        bool fitsInEntry = length > 0 && length <= word;
        byte[] bytes = fitsInEntry
            ? entry.Slice(4 + word, (int)length).ToArray()
            : read(SampleBytes.Unsigned(entry[^word..], BigEndian), length);
        size = type is TiffType.Rational or TiffType.SignedRational ? 4 : size;
        for (int i = 0; BigEndian && size > 1 && i < bytes.Length; i += size)
        {
            bytes.AsSpan(i, size).Reverse();
        }

        return new TiffField(tag, type, bytes);
    }

    public long[]? Integers(TiffTag tag) => Field(tag)?.Integers();

    public long Integer(TiffTag tag, long absent) => Integers(tag)?[0] ?? absent;

    public string? Text(TiffTag tag) => Field(tag)?.Text();

    private ReadOnlySpan<byte> Entry(TiffTag tag)
    {
        for (int at = 0; at + EntrySize < entries.Length; at += EntrySize)
        {
            if (SampleBytes.Unsigned(entries.AsSpan(at, 2), BigEndian) == (int)tag)
            {
                return entries.AsSpan(at, EntrySize);
            }
        }

        return [];
    }
}
