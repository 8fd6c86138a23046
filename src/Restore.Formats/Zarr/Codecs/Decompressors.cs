using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;

namespace Restore.Formats.Zarr.Codecs;

/// <summary>Unpacks a chunk that must give just <paramref name="length"/> bytes.</summary>
internal delegate byte[] Decompressor(ArraySegment<byte> packed, int length);

/// <summary>Unpacks a stream that must just fill <paramref name="plain"/>.</summary>
internal delegate void Unpacker(ArraySegment<byte> packed, Span<byte> plain);

/// <summary>The compressions of chunks, and of the blocks inside Blosc.</summary>
internal static class Decompressors
{
    // The most bytes that one packed byte can stand for.
    private const int DeflateRatio = 1032, Lz4Ratio = 255;
    public const int ZstdRatio = 1 << 15;

    // A context takes longer to make than a small chunk takes to unpack.
    [ThreadStatic]
    private static ZstdSharp.Decompressor? zstd;

    public static Decompressor Named(string? name) => name switch
    {
        "blosc" => Blosc.Decompress,
        "zstd" => Bounded(Zstd, ZstdRatio),
        "gzip" => Bounded(Gzip, DeflateRatio),
        "zlib" => Bounded(Zlib, DeflateRatio),
        "lz4" => Bounded(Lz4WithLength, Lz4Ratio),
        _ => throw Unknown(name),
    };

    public static NotSupportedException Unknown(string? name) =>
        new($"its chunks are encoded with '{name}'. Save it with blosc, zstd, gzip, zlib or lz4, and no filter");

    public static InvalidDataException WrongSize() => new("a chunk does not unpack to the size of its shape");

    public static void Zstd(ArraySegment<byte> packed, Span<byte> plain)
    {
        try
        {
            zstd ??= new();
            CheckFilled(zstd.Unwrap(packed.AsSpan(), plain), plain);
        }
        catch (ZstdSharp.ZstdException error)
        {
            throw new InvalidDataException("a chunk is not valid Zstandard of its size", error);
        }
    }

    public static void Lz4(ArraySegment<byte> packed, Span<byte> plain) => CheckFilled(LZ4Codec.Decode(packed.AsSpan(), plain), plain);

    public static void Zlib(ArraySegment<byte> packed, Span<byte> plain) => Inflate(new ZLibStream(StreamOf(packed), CompressionMode.Decompress), plain);

    private static void Gzip(ArraySegment<byte> packed, Span<byte> plain) => Inflate(new GZipStream(StreamOf(packed), CompressionMode.Decompress), plain);

    private static void Lz4WithLength(ArraySegment<byte> packed, Span<byte> plain)
    {
        CheckFilled(packed.Count > sizeof(int) ? BinaryPrimitives.ReadInt32LittleEndian(packed) : 0, plain);
        Lz4(packed[sizeof(int)..], plain);
    }

    private static Decompressor Bounded(Unpacker unpack, long ratio) => (packed, length) =>
    {
        byte[] plain = length <= packed.Count * ratio ? new byte[length] : throw WrongSize();
        unpack(packed, plain);
        return plain;
    };

    private static MemoryStream StreamOf(ArraySegment<byte> bytes) => new(bytes.Array!, bytes.Offset, bytes.Count);

    private static void Inflate(Stream stream, Span<byte> plain)
    {
        using (stream)
        {
            try
            {
                // Reading past the end also has the stream test its checksum.
                int count = stream.ReadAtLeast(plain, plain.Length, throwOnEndOfStream: false);
                CheckFilled(stream.ReadByte() < 0 ? count : -1, plain);
            }
            catch (Exception error) when (error is IOException or InvalidDataException)
            {
                throw new InvalidDataException("a chunk is not valid Deflate of its size", error);
            }
        }
    }

    private static void CheckFilled(int count, Span<byte> plain)
    {
        if (count != plain.Length)
        {
            throw WrongSize();
        }
    }
}
