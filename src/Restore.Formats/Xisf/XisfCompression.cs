using System.IO.Compression;
using K4os.Compression.LZ4;
using Microsoft.Win32.SafeHandles;
using Restore.Formats.Samples;
using Restore.Formats.Storage;
using ZstdSharp;

namespace Restore.Formats.Xisf;

/// <summary>A block is shuffled as a whole, and then cut into sub-blocks that are packed apart.</summary>
internal sealed class XisfCompression
{
    private const string Shuffled = "+sh", DoesNotUnpack = "its pixels do not unpack to their stated size";
    private const int BufferBytes = 1 << 20, LargestItem = 16, BestLz4Ratio = 255;

    private readonly Func<Stream, SubBlock, Stream> open;
    private readonly SubBlock[] subBlocks;
    private readonly int itemSize = 1;

    /// <param name="stated">codec:bytes, or codec+sh:bytes:item.</param>
    /// <param name="parts">packed,bytes for each sub-block, parted by colons.</param>
    /// <param name="packedBytes">The length of the block.</param>
    public XisfCompression(string stated, string? parts, long packedBytes)
    {
        string[] words = stated.ToLowerInvariant().Split(':');
        Name = words[0].Replace(Shuffled, "");
        open = Name switch
        {
            "zlib" => (packed, _) => new ZLibStream(packed, CompressionMode.Decompress),
            "zstd" => (packed, _) => new DecompressionStream(packed),
            "lz4" or "lz4hc" => OpenLz4,
            _ => throw new NotSupportedException($"it is compressed with {Name}. Save it with zlib, LZ4 or Zstandard"),
        };
        Bytes = XisfHeader.Count(words.ElementAtOrDefault(1) ?? "");
        if (Name != words[0])
        {
            itemSize = XisfHeader.Count(words.ElementAtOrDefault(2) ?? "") is >= 1 and <= LargestItem and var size
                ? (int)size
                : throw new InvalidDataException("its bytes are shuffled for no type of pixel");
        }

        subBlocks = parts is null ? [new(packedBytes, Bytes)] : [.. parts.Split(':').Select(SubBlock.Parse)];
        if (subBlocks.Sum(part => part.Packed) > packedBytes || subBlocks.Sum(part => part.Bytes) != Bytes)
        {
            throw new InvalidDataException("its sub-blocks do not add up");
        }
    }

    public string Name { get; }

    public long Bytes { get; }

    /// <param name="path">The file's name, for errors.</param>
    /// <param name="slice">Opens so many of the block's bytes from an offset.</param>
    public InputFile Unpack(string path, Func<long, long, Stream> slice)
    {
        InputFile unpacked = InputFile.OfScratch(path, scratch => UnpackAll(slice, scratch));
        if (itemSize == 1)
        {
            return unpacked;
        }

        using (unpacked)
        {
            return InputFile.OfScratch(path, scratch => Unshuffle(unpacked, scratch));
        }
    }

    // LZ4's blocks cannot be read as a stream.
    private static MemoryStream OpenLz4(Stream source, SubBlock part)
    {
        if (Math.Max(part.Packed, part.Bytes) > Limits.BlockBytes)
        {
            throw new NotSupportedException($"it has an LZ4 block over the limit of {Limits.BlockBytes} bytes. Save it with zlib or Zstandard");
        }

        byte[] packed = new byte[part.Packed];
        source.ReadExactly(packed);
        byte[] bytes = part.Bytes <= BestLz4Ratio * part.Packed ? new byte[part.Bytes] : throw new InvalidDataException(DoesNotUnpack);
        return LZ4Codec.Decode(packed, bytes) == bytes.Length ? new MemoryStream(bytes) : throw new InvalidDataException(DoesNotUnpack);
    }

    private static void Copy(Stream source, long count, SafeFileHandle scratch, long offset)
    {
        byte[] buffer = new byte[Math.Min(count + 1, BufferBytes)];
        long done = 0;
        for (int read; done <= count && (read = source.Read(buffer)) > 0; done += read)
        {
            RandomAccess.Write(scratch, buffer.AsSpan(0, (int)Math.Min(read, count - done)), offset + done);
        }

        if (done != count)
        {
            throw new InvalidDataException(DoesNotUnpack);
        }
    }

    private void UnpackAll(Func<long, long, Stream> slice, SafeFileHandle scratch)
    {
        long from = 0, to = 0;
        foreach (SubBlock part in subBlocks)
        {
            using Stream packed = slice(from, part.Packed);
            try
            {
                using Stream source = open(packed, part);
                Copy(source, part.Bytes, scratch, to);
            }
            catch (Exception error) when (error is InvalidDataException or ZstdException or EndOfStreamException)
            {
                // A sub-block that would not shrink is stored as it is.
                using Stream plain = part.Packed == part.Bytes ? slice(from, part.Packed) : throw new InvalidDataException(DoesNotUnpack, error);
                Copy(plain, part.Bytes, scratch, to);
            }

            from += part.Packed;
            to += part.Bytes;
        }
    }

    private void Unshuffle(InputFile shuffled, SafeFileHandle scratch)
    {
        long items = Bytes / itemSize;
        int step = (int)Math.Clamp(items, 1, BufferBytes / itemSize);
        byte[] planes = new byte[step * itemSize], samples = new byte[step * itemSize];
        for (long first = 0; first < items; first += step)
        {
            int count = (int)Math.Min(step, items - first);
            for (int plane = 0; plane < itemSize; plane++)
            {
                shuffled.Read(plane * items + first, planes.AsSpan(plane * count, count));
            }

            SampleBytes.Interleave(planes.AsSpan(0, count * itemSize), samples, itemSize);
            RandomAccess.Write(scratch, samples.AsSpan(0, count * itemSize), first * itemSize);
        }

        long whole = items * itemSize;
        RandomAccess.Write(scratch, shuffled.Read(whole, Bytes - whole), whole);
    }

    private readonly record struct SubBlock(long Packed, long Bytes)
    {
        public static SubBlock Parse(string text) => text.Split(',') is [var packed, var bytes]
            ? new(XisfHeader.Count(packed), XisfHeader.Count(bytes))
            : throw new InvalidDataException("its sub-blocks are not pairs of sizes");
    }
}
