using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Zarr;

/// <summary>Gives an array's decoded chunks, and keeps the latest of them and of the shards' indexes.</summary>
internal sealed class ChunkSource(ZarrStore store, string folder, ArrayLayout layout)
{
    private const int CacheBytes = 16 << 20, EntryOverhead = 256;

    private readonly Dictionary<string, byte[]?> cache = [];
    private readonly Queue<string> arrivals = [];
    private long cachedBytes;

    /// <summary>The chunk that starts at a position, in the machine's byte order; null if it was never written.</summary>
    public byte[]? At(long[] origin) => Cached(string.Join(',', origin), () => Read(origin));

    private byte[]? Read(long[] origin)
    {
        string key = ZarrStore.Join(folder, layout.FileOf(origin));
        using InputFile? file = store.Open(key);
        try
        {
            return file is not null && Locate(file, key, origin) is { } extent ? Decode(file, extent) : null;
        }
        catch (EndOfStreamException error)
        {
            throw new InvalidDataException($"its file {key} ends before its data does", error);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"in its file {key}, {error.Message}", error);
        }
    }

    private Extent? Locate(InputFile file, string key, long[] origin)
    {
        Extent? extent = new(0, file.Length);
        for (int level = 0; level < layout.Shards.Count && extent is { } shard; level++)
        {
            ShardLayout shards = layout.Shards[level];
            byte[] index = Cached($"{key} {level} {shard}", () => shards.ReadIndex(file, shard))!;
            extent = shards.Find(index, shard, origin);
        }

        return extent;
    }

    private byte[] Decode(InputFile file, Extent extent)
    {
        // No compression adds this much.
        const int Slack = 1 << 16;
        if (extent.Length > layout.ChunkBytes * 3L / 2 + Slack)
        {
            throw new InvalidDataException("a chunk is longer than its shape allows");
        }

        byte[] stored = GC.AllocateUninitializedArray<byte>((int)extent.Length);
        file.Read(extent.Offset, stored);
        return layout.Encoding.Decode(stored, layout.ChunkBytes, layout.Type.Sample.Size());
    }

    private byte[]? Cached(string name, Func<byte[]?> read)
    {
        if (cache.TryGetValue(name, out byte[]? bytes))
        {
            return bytes;
        }

        while (cachedBytes > CacheBytes)
        {
            cache.Remove(arrivals.Dequeue(), out byte[]? oldest);
            cachedBytes -= (oldest?.Length ?? 0) + EntryOverhead;
        }

        bytes = read();
        cache.Add(name, bytes);
        arrivals.Enqueue(name);
        cachedBytes += (bytes?.Length ?? 0) + EntryOverhead;
        return bytes;
    }
}
