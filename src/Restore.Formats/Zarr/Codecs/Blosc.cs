using System.Buffers.Binary;
using Restore.Formats.Samples;

namespace Restore.Formats.Zarr.Codecs;

/// <summary>The container of Blosc 1: a header, the offsets of its blocks, and the blocks, each shuffled and then compressed.</summary>
internal static class Blosc
{
    private const int HeaderBytes = 16, LengthAt = 4, BlockLengthAt = 8, PackedLengthAt = 12;
    private const byte Version = 2, CodecVersion = 1;
    private const byte ByteShuffled = 1, Stored = 2, BitShuffled = 4, Unsplit = 16;
    private const int CodecShift = 5, ZstdCodec = 4;

    // Only then is each byte of the elements compressed by itself.
    private const int LargestSplitElement = 16, FewestSplitElements = 128;

    public static byte[] Decompress(ArraySegment<byte> packed, int length)
    {
        if (NumberAt(packed, LengthAt) != length || length > (long)packed.Count * Decompressors.ZstdRatio)
        {
            throw Decompressors.WrongSize();
        }

        if (packed[0] > Version)
        {
            throw new NotSupportedException("its chunks are in the format of Blosc 2. Save it with blosc, zstd or gzip");
        }

        int flags = packed[2], size = packed[3], blockLength = Math.Min(NumberAt(packed, BlockLengthAt), length);
        if ((flags & Stored) != 0)
        {
            return Part(packed, HeaderBytes, length).ToArray();
        }

        if (size == 0 || blockLength <= 0)
        {
            throw new InvalidDataException("a Blosc header is not valid");
        }

        Unpacker unpack = CodecOf(flags);
        bool isShuffled = (flags & BitShuffled) != 0 || ((flags & ByteShuffled) != 0 && size > 1);
        bool isSplit = (flags & Unsplit) == 0 && size <= LargestSplitElement && blockLength / size >= FewestSplitElements;
        byte[] plain = new byte[length];
        byte[] shuffled = new byte[isShuffled ? blockLength : 0];
        for (int block = 0, start = 0; start < length; block++, start += blockLength)
        {
            Span<byte> target = plain.AsSpan(start, Math.Min(blockLength, length - start));
            Span<byte> unpacked = isShuffled ? shuffled.AsSpan(0, target.Length) : target;
            int streams = isSplit && target.Length == blockLength ? size : 1;
            UnpackBlock(packed, NumberAt(packed, HeaderBytes + block * sizeof(int)), streams, unpack, unpacked);
            if ((flags & ByteShuffled) != 0 && size > 1)
            {
                Shuffles.UndoBytes(unpacked, target, size);
            }
            else if (isShuffled)
            {
                Shuffles.UndoBits(unpacked, target, size);
            }
        }

        return plain;
    }

    /// <summary>One block, with its bytes shuffled and in Zstandard. The result lies in <paramref name="buffer"/>.</summary>
    public static Span<byte> Compress(ReadOnlySpan<byte> plain, int size, ZstdSharp.Compressor zstd, ref byte[] buffer)
    {
        const int BlockAt = HeaderBytes + sizeof(int), StreamAt = BlockAt + sizeof(int);
        Span<byte> both = SampleBytes.Scratch(ref buffer, plain.Length + StreamAt + ZstdSharp.Compressor.GetCompressBound(plain.Length));
        Span<byte> shuffled = both[..plain.Length], packed = both[plain.Length..];
        Shuffles.Bytes(plain, shuffled, size);
        int streamLength = zstd.Wrap(shuffled, packed[StreamAt..]);
        bool shrinks = StreamAt + streamLength < HeaderBytes + plain.Length;
        packed = packed[..(shrinks ? StreamAt + streamLength : HeaderBytes + plain.Length)];
        if (shrinks)
        {
            BinaryPrimitives.WriteInt32LittleEndian(packed[HeaderBytes..], BlockAt);
            BinaryPrimitives.WriteInt32LittleEndian(packed[BlockAt..], streamLength);
        }
        else
        {
            plain.CopyTo(packed[HeaderBytes..]);
        }

        packed[0] = Version;
        packed[1] = CodecVersion;
        packed[2] = (byte)(ZstdCodec << CodecShift | Unsplit | ByteShuffled | (shrinks ? 0 : Stored));
        packed[3] = (byte)size;
        BinaryPrimitives.WriteInt32LittleEndian(packed[LengthAt..], plain.Length);
        BinaryPrimitives.WriteInt32LittleEndian(packed[BlockLengthAt..], plain.Length);
        BinaryPrimitives.WriteInt32LittleEndian(packed[PackedLengthAt..], packed.Length);
        return packed;
    }

    private static Unpacker CodecOf(int flags) => (flags >> CodecShift) switch
    {
        0 => BloscLz.Unpack,
        1 => Decompressors.Lz4,
        2 => throw new NotSupportedException("its chunks are compressed with Snappy. Save it with Blosc's lz4 or zstd"),
        3 => Decompressors.Zlib,
        ZstdCodec => Decompressors.Zstd,
        _ => throw new InvalidDataException("a Blosc header names no compression"),
    };

    private static void UnpackBlock(ArraySegment<byte> packed, int offset, int streams, Unpacker unpack, Span<byte> block)
    {
        int length = block.Length % streams == 0 ? block.Length / streams : throw Decompressors.WrongSize();
        for (int start = 0; start < block.Length; start += length)
        {
            ArraySegment<byte> stream = Part(packed, offset + sizeof(int), NumberAt(packed, offset));
            offset += sizeof(int) + stream.Count;
            if (stream.Count == length)
            {
                stream.AsSpan().CopyTo(block[start..]);
            }
            else
            {
                unpack(stream, block.Slice(start, length));
            }
        }
    }

    private static int NumberAt(ArraySegment<byte> packed, int offset) => BinaryPrimitives.ReadInt32LittleEndian(Part(packed, offset, sizeof(int)));

    private static ArraySegment<byte> Part(ArraySegment<byte> packed, int offset, int count) =>
        offset >= 0 && count >= 0 && count <= packed.Count - offset ? packed.Slice(offset, count) : throw new EndOfStreamException();
}
