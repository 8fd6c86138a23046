namespace Restore.Formats.Tiff;

/// <summary>Lays out little-endian directories, each followed by the values that do not fit its entries.</summary>
internal sealed class TiffDirectoryWriter(bool big)
{
    /// <summary>Room for either header.</summary>
    public const int HeaderBytes = 16;

    private readonly int word = big ? 8 : 4;

    public TiffType OffsetType => big ? TiffType.Long8 : TiffType.Long;

    public byte[] Header(long firstDirectory) => big
        ? [.. "II"u8, 43, 0, 8, 0, 0, 0, .. Word(firstDirectory)]
        : [.. "II"u8, 42, 0, .. Word(firstDirectory)];

    /// <summary>The bytes of a directory at <paramref name="offset"/>. Unless it is the last, the next follows at once.</summary>
    public byte[] Directory(List<TiffField> fields, long offset, bool last)
    {
        fields.Sort((a, b) => a.Tag.CompareTo(b.Tag));
        List<byte> entries = [.. Word(fields.Count).AsSpan(0, big ? 8 : 2)], values = [];
        long valuesOffset = offset + entries.Count + fields.Count * (4 + 2 * word) + word;
        foreach (TiffField field in fields)
        {
            entries.AddRange(TiffField.Of(default, TiffType.Short, (long)field.Tag, (long)field.Type).Bytes);
            entries.AddRange(Word(field.Count));
            if (field.Bytes.Length <= word)
            {
                entries.AddRange([.. field.Bytes, .. new byte[word - field.Bytes.Length]]);
                continue;
            }

            // Offsets must be even.
            entries.AddRange(Word(valuesOffset + values.Count));
            values.AddRange([.. field.Bytes, .. new byte[field.Bytes.Length % 2]]);
        }

        return [.. entries, .. Word(last ? 0 : valuesOffset + values.Count), .. values];
    }

    private byte[] Word(long value) => TiffField.Of(default, OffsetType, value).Bytes;
}
