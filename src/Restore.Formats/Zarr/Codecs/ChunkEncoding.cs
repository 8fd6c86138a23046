using System.Buffers.Binary;
using System.Numerics;
using Restore.Formats.Samples;

namespace Restore.Formats.Zarr.Codecs;

/// <summary>How a chunk's elements became bytes: their byte order, and then checksums around at most one compression.</summary>
internal sealed class ChunkEncoding
{
    private const string Checksum = "crc32c";
    private const int ChecksumBytes = sizeof(uint), MostCodecs = 8;

    private readonly bool isBigEndian;
    private readonly Decompressor? decompress;
    private readonly int innerChecksums, outerChecksums;

    private ChunkEncoding(bool isBigEndian, string?[] codecs)
    {
        Decompressor[] compressions = [.. codecs.Where(name => name != Checksum).Select(Decompressors.Named)];
        if (compressions.Length > 1 || codecs.Length > MostCodecs)
        {
            throw new NotSupportedException("its chunks are compressed more than once. Save it with one compressor");
        }

        this.isBigEndian = isBigEndian;
        decompress = compressions.FirstOrDefault();
        innerChecksums = codecs.TakeWhile(name => name == Checksum).Count();
        outerChecksums = codecs.Length - compressions.Length - innerChecksums;
    }

    public static string? NameOf(Json codec) => codec.Text ?? codec["name"].Text;

    public static ChunkEncoding OfVersion2(Json array)
    {
        Json[] codecs = [.. array["filters"].Items, array["compressor"]];
        return new(array["dtype"].Text is ['>', ..], [.. codecs.Where(codec => codec.Exists).Select(codec => codec["id"].Text)]);
    }

    public static ChunkEncoding OfVersion3(Json[] codecs)
    {
        Json first = codecs.FirstOrDefault();
        if (NameOf(first) is not ("bytes" or "endian"))
        {
            throw Decompressors.Unknown(NameOf(first));
        }

        string? order = first["configuration"]["endian"].Text;
        return order is "big" or "little" or null
            ? new(order == "big", [.. codecs[1..].Select(codec => NameOf(codec)?.Replace("numcodecs.", ""))])
            : throw new InvalidDataException("its byte order is neither little nor big");
    }

    /// <summary>The stored length of what may not be compressed.</summary>
    public int PlainLength(int bytes) =>
        decompress is null ? bytes + innerChecksums * ChecksumBytes : throw new InvalidDataException("the index is compressed");

    /// <summary>Gives at least <paramref name="bytes"/> bytes, in the machine's order. It may reuse <paramref name="stored"/>.</summary>
    public byte[] Decode(byte[] stored, int bytes, int sampleSize)
    {
        int length = bytes + innerChecksums * ChecksumBytes;
        byte[] plain = decompress?.Invoke(Checked(stored, outerChecksums), length) ?? stored;
        if (plain.Length != length)
        {
            throw Decompressors.WrongSize();
        }

        SampleBytes.Reorder(Checked(plain, innerChecksums), sampleSize, isBigEndian);
        return plain;
    }

    public static uint Crc32C(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte value in bytes)
        {
            crc = BitOperations.Crc32C(crc, value);
        }

        return ~crc;
    }

    private static ArraySegment<byte> Checked(ArraySegment<byte> bytes, int checksums)
    {
        for (int i = 0; i < checksums; i++)
        {
            int end = bytes.Count - ChecksumBytes;
            bytes = end >= 0 && Crc32C(bytes[..end]) == BinaryPrimitives.ReadUInt32LittleEndian(bytes[end..])
                ? bytes[..end]
                : throw new InvalidDataException("a checksum does not match");
        }

        return bytes;
    }
}
