using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Restore.Formats.Samples;

namespace Restore.Formats.Fits;

/// <summary>Decompresses one tile of a FITS image, and undoes the quantisation of floating-point pixels.</summary>
internal sealed class FitsTileDecoder
{
    private readonly FitsHeader header;
    private readonly FitsTable table;
    private readonly SampleType type;
    private readonly string algorithm;
    private readonly bool quantised;
    private readonly int riceBlock = 32, riceBytes = 4;

    public FitsTileDecoder(FitsHeader header, FitsTable table, SampleType type)
    {
        this.header = header;
        this.table = table;
        this.type = type;
        algorithm = header.Text("ZCMPTYPE") ?? "unnamed";
        if (algorithm is not ("RICE_1" or "RICE_ONE" or "GZIP_1" or "GZIP_2" or "NOCOMPRESS"))
        {
            throw new NotSupportedException($"its compression, {algorithm}, is not supported. Unpack it with funpack, or pack it with Rice");
        }

        bool hasIntegerScales = type.IsInteger() && (table.Has("ZBLANK") || table.Has("ZSCALE"));
        if (table.Has("NULL_PIXEL_MASK") || hasIntegerScales)
        {
            throw new NotSupportedException("its tiles have their own no-data masks or integer scales, which are not supported. Unpack it with funpack");
        }

        quantised = !type.IsInteger() && (table.Has("ZSCALE") || header.Number("ZSCALE") is not null);
        for (int number = 1; header.Text($"ZNAME{number}") is { } name; number++)
        {
            riceBlock = name == "BLOCKSIZE" ? int.CreateSaturating(header.Count($"ZVAL{number}")) : riceBlock;
            riceBytes = name == "BYTEPIX" ? int.CreateSaturating(header.Count($"ZVAL{number}")) : riceBytes;
        }
    }

    /// <summary>The tile's samples, in the machine's byte order.</summary>
    public byte[] Decode(long row, int count)
    {
        byte[] packed = table.Array("COMPRESSED_DATA", row);
        if (packed.Length == 0)
        {
            // A tile that could not be quantised is kept exactly, in another column.
            byte[] zipped = table.Array("GZIP_COMPRESSED_DATA", row);
            return Narrow(EnumNames(zipped.Length > 0 ? Unzip(zipped, count) : table.Array("UNCOMPRESSED_DATA", row), count, exact: true));
        }

        bool exact = !type.IsInteger() && !quantised;
        long[] words = algorithm switch
        {
            "NOCOMPRESS" => EnumNames(packed, count, exact),
            "GZIP_1" => EnumNames(Unzip(packed, count), count, exact),
            "GZIP_2" => EnumNames(Unshuffle(Unzip(packed, count), count), count, exact),
            _ when exact => throw new InvalidDataException("its floating-point tiles have no ZSCALE"),
            _ => Rice.Decode(packed, count, riceBytes, riceBlock),
        };
        return quantised ? Unquantise(words, row) : Narrow(words);
    }

    private static byte[] Unzip(byte[] packed, int count)
    {
        using var zip = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
        byte[] bytes = new byte[Math.Min((long)count * sizeof(long), 1032L * packed.Length) + 1];
        return bytes[..zip.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];
    }

    private static byte[] Unshuffle(byte[] shuffled, int count)
    {
        byte[] bytes = new byte[shuffled.Length];
        SampleBytes.Interleave(shuffled, bytes, Math.Max(1, shuffled.Length / count));
        return bytes;
    }

    // Big-endian words, as wide as the length shows them to be. Exact ones are the bits of the image's own type.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long[] EnumNames(byte[] bytes, int count, bool exact)
    {
        int size = bytes.Length / count;
        int leastSize = quantised ? 4 : type.Size();
        bool suitsType = exact ? size == type.Size() : size >= leastSize;
        if (size is not (1 or 2 or 4 or 8) || size * count != bytes.Length || !suitsType)
        {
            throw new InvalidDataException("one of its tiles has the wrong length");
        }

        long[] words = new long[count];
        for (int i = 0, unused = 64 - 8 * size; i < count; i++)
        {
            words[i] = SampleBytes.Unsigned(bytes.AsSpan(i * size, size), bigEndian: true) << unused >> unused;
        }

        return words;
    }

    private byte[] Narrow(long[] words)
    {
        int size = type.Size();
        byte[] samples = new byte[words.Length * size];
        ReadOnlySpan<byte> lowBytes = MemoryMarshal.AsBytes<long>(words)[(BitConverter.IsLittleEndian ? 0 : sizeof(long) - size)..];
        SampleBytes.Copy(lowBytes, sizeof(long) / size, samples, 1, words.Length, size);
        return samples;
    }

    private byte[] Unquantise(long[] words, long row)
    {
        double[] values = FitsQuantisation.Restore(
            words, header.Text("ZQUANTIZ"), row + header.Count("ZDITHER0", 1) - 1, Parameter("ZSCALE")!.Value, Parameter("ZZERO") ?? 0, Parameter("ZBLANK"));
        byte[] samples = new byte[words.Length * type.Size()];
        new SampleEncoder(new SampleEncoding(type)).Encode<double>(values, samples);
        return samples;

        double? Parameter(string name) => table.Number(name, row) ?? header.Number(name);
    }
}
