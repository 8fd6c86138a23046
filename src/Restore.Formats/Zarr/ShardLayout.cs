using System.Runtime.InteropServices;
using Restore.Formats.Storage;
using Restore.Formats.Zarr.Codecs;

namespace Restore.Formats.Zarr;

/// <summary>A stretch of a file.</summary>
internal readonly record struct Extent(long Offset, long Length);

/// <summary>Where the chunks lie in a shard: its index has an offset and a length for each.</summary>
internal sealed class ShardLayout
{
    private const int EntryBytes = 2 * sizeof(long);
    private const long Absent = -1;

    private readonly long[] outer, inner, strides;
    private readonly int indexBytes;
    private readonly bool isIndexFirst;
    private readonly ChunkEncoding encoding;

    public ShardLayout(StoredBox shard, long[] chunk, Json configuration)
    {
        (outer, inner) = (shard.Lengths, chunk);
        if (outer.Where((length, axis) => length % inner[axis] != 0).Any())
        {
            throw new InvalidDataException("its chunks do not divide its shards");
        }

        StoredBox entries = shard with { Lengths = [.. outer.Select((length, axis) => length / inner[axis])] };
        indexBytes = entries.Bytes(EntryBytes, Limits.MetadataBytes, "shard's index");
        strides = entries.Strides();
        encoding = ChunkEncoding.OfVersion3(configuration["index_codecs"].Items);
        isIndexFirst = configuration["index_location"].Text switch
        {
            "start" => true,
            "end" or null => false,
            _ => throw new InvalidDataException("its shards' index is neither at the start nor at the end"),
        };
    }

    public byte[] ReadIndex(InputFile file, Extent shard)
    {
        int length = encoding.PlainLength(indexBytes);
        return length <= shard.Length
            ? encoding.Decode(file.Read(shard.Offset + (isIndexFirst ? 0 : shard.Length - length), length), indexBytes, sizeof(long))
            : throw new EndOfStreamException();
    }

    /// <summary>The chunk that holds an element, or null if it was never written.</summary>
    public Extent? Find(byte[] index, Extent shard, long[] position)
    {
        int entry = (int)position.Select((at, axis) => at % outer[axis] / inner[axis] * strides[axis]).Sum();
        ReadOnlySpan<long> numbers = MemoryMarshal.Cast<byte, long>(index);
        long offset = numbers[2 * entry], length = numbers[2 * entry + 1];
        if (offset == Absent && length == Absent)
        {
            return null;
        }

        return offset >= 0 && length >= 0 && length <= shard.Length - offset
            ? new Extent(shard.Offset + offset, length)
            : throw new InvalidDataException("the index points outside the shard");
    }
}
