using System.Buffers.Binary;
using System.Text;

namespace Restore.Formats.Tiff;

/// <summary>A tag with its values, whose bytes are little-endian.</summary>
internal sealed record TiffField(TiffTag Tag, TiffType Type, byte[] Bytes)
{
    public int Count => Bytes.Length / SizeOf(Type);

    public static int SizeOf(TiffType type) => type switch
    {
        TiffType.Utf8 => 1,
        TiffType.Short or TiffType.SignedShort => 2,
        TiffType.Long or TiffType.SignedLong or TiffType.Float or TiffType.Directory => 4,
        TiffType.Rational or TiffType.SignedRational or TiffType.Double or >= TiffType.Long8 => 8,
        _ => 1,
    };

    public static TiffField Of(TiffTag tag, TiffType type, params ReadOnlySpan<long> values)
    {
        int size = type == TiffType.Rational ? 4 : SizeOf(type);
        byte[] bytes = new byte[values.Length * size];
        for (int i = 0; i < bytes.Length; i++)
        {
            bytes[i] = (byte)(values[i / size] >> (8 * (i % size)));
        }

        return new TiffField(tag, type, bytes);
    }

    public static TiffField Of(TiffTag tag, string text) => new(tag, TiffType.Ascii, Encoding.UTF8.GetBytes(text.Replace('\0', ' ') + "\0"));

    /// <summary>The last convergent of the continued fraction that fits 32 bits, so 1 / 0.13 is exactly 100 / 13.</summary>
    public static TiffField OfRatio(TiffTag tag, double value)
    {
        double top = 1;
        double bottom = 0;
        double topBefore = 0;
        double bottomBefore = 1;
        double rest = Math.Clamp(value, 1e-9, 4e9);
        while (Math.Floor(rest) is var whole && Math.Max(whole * top + topBefore, whole * bottom + bottomBefore) <= uint.MaxValue)
        {
            (top, topBefore) = (whole * top + topBefore, top);
            (bottom, bottomBefore) = (whole * bottom + bottomBefore, bottom);
            rest = 1 / (rest - whole);
        }

        return Of(tag, TiffType.Rational, (long)top, (long)bottom);
    }

    public long[] Integers()
    {
        int size = SizeOf(Type);
        long[] values = Type is TiffType.Ascii or TiffType.Rational or TiffType.SignedRational or TiffType.Float or TiffType.Double
            ? throw new InvalidDataException($"its {Tag} tag does not hold whole numbers")
            : new long[Count];
        for (int i = 0; i < Bytes.Length; i++)
        {
            values[i / size] |= (long)Bytes[i] << (8 * (i % size));
        }

        return values;
    }

    public double Real() => Type switch
    {
        TiffType.Rational or TiffType.SignedRational =>
            (double)BinaryPrimitives.ReadUInt32LittleEndian(Bytes) / BinaryPrimitives.ReadUInt32LittleEndian(Bytes.AsSpan(4)),
        TiffType.Float => BinaryPrimitives.ReadSingleLittleEndian(Bytes),
        TiffType.Double => BinaryPrimitives.ReadDoubleLittleEndian(Bytes),
        _ => Integers()[0],
    };

    /// <summary>The first string, as UTF-8 or else as Latin-1.</summary>
    public string Text()
    {
        ReadOnlySpan<byte> text = Bytes.AsSpan().IndexOf((byte)0) is >= 0 and var end ? Bytes.AsSpan(0, end) : Bytes;
        return (System.Text.Unicode.Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text);
    }
}
