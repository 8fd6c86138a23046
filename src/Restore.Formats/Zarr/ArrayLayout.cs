using Restore.Formats.Zarr.Codecs;

namespace Restore.Formats.Zarr;

/// <summary>What .zarray or zarr.json says of an array: its shape and type, and how its chunks are named and encoded.</summary>
internal sealed class ArrayLayout
{
    private const int MostAxes = 32, MostShardLevels = 8;

    private readonly string prefix = "";
    private readonly string separator;
    private readonly long[] fileLengths;

    public ArrayLayout(ZarrStore store, ZarrNode node)
    {
        Json array = node.Array.Exists ? node.Array : throw new InvalidDataException($"its '{node.Key}' is not an array");
        Shape = array["shape"].Counts("shape");
        if (Shape.Length is < 2 or > MostAxes)
        {
            throw new NotSupportedException($"its array has {Shape.Length} axes, and is no image. Name an array with two to five");
        }

        int[] order = [.. Enumerable.Range(0, Shape.Length)];
        if (array["zarr_format"].Number == 2)
        {
            Type = ZarrType.Parse(array["dtype"]);
            fileLengths = Lengths(array["chunks"]);
            Chunk = new(fileLengths, IsColumnMajor(array["order"]) ? [.. Enumerable.Reverse(order)] : order);
            Encoding = ChunkEncoding.OfVersion2(array);
            separator = Separator(array["dimension_separator"]) ?? UnstatedSeparator(store, node.Key);
        }
        else
        {
            CheckVersion3(array);
            Type = ZarrType.Parse(array["data_type"]);
            fileLengths = Lengths(array["chunk_grid"]["configuration"]["chunk_shape"]);
            (Chunk, Encoding) = ReadCodecs(array["codecs"].Items, new(fileLengths, order));
            Json keys = array["chunk_key_encoding"];
            bool isDefault = ChunkEncoding.NameOf(keys) == "default";
            separator = Separator(keys["configuration"]["separator"]) ?? (isDefault ? "/" : ".");
            prefix = isDefault ? "c" + separator : "";
        }

        Fill = Type.Fill(array["fill_value"]);
        ChunkBytes = Chunk.Bytes(Type.Size, Limits.BlockBytes, "chunk");
    }

    public long[] Shape { get; }

    public ZarrType Type { get; }

    public byte[] Fill { get; }

    /// <summary>What is decoded in one piece.</summary>
    public StoredBox Chunk { get; }

    public int ChunkBytes { get; }

    public ChunkEncoding Encoding { get; }

    /// <summary>From the outermost; empty where each chunk is a file.</summary>
    public List<ShardLayout> Shards { get; } = [];

    /// <summary>The name, in the array's folder, of the file that holds an element.</summary>
    public string FileOf(long[] position) => prefix + string.Join(separator, position.Select((index, axis) => index / fileLengths[axis]));

    private static bool IsColumnMajor(Json order) =>
        order.Text is "C" or "F" ? order.Text == "F" : throw new InvalidDataException("its order is neither C nor F");

    private static string? Separator(Json given) =>
        !given.Exists || given.Text is "." or "/" ? given.Text : throw new InvalidDataException("its chunks' separator is neither . nor /");

    // Stores were nested before .zarray had a key to say so.
    private static string UnstatedSeparator(ZarrStore store, string key) =>
        store.Entries(key).Any(entry => entry is DirectoryInfo && entry.Name.All(char.IsAsciiDigit)) ? "/" : ".";

    private static void CheckVersion3(Json array)
    {
        static void Require(bool isKnown, string what)
        {
            if (!isKnown)
            {
                throw new NotSupportedException($"it has {what}. Save it as Zarr 2 or 3 with the default settings");
            }
        }

        string? grid = ChunkEncoding.NameOf(array["chunk_grid"]), keys = ChunkEncoding.NameOf(array["chunk_key_encoding"]);
        Require(array["zarr_format"].Number == 3, $"version {array["zarr_format"].Spelling} of Zarr");
        Require(grid == "regular", $"the chunk grid '{grid}'");
        Require(keys is "default" or "v2", $"the chunk key encoding '{keys}'");
        Require(array["storage_transformers"].Items.Length == 0, "storage transformers");
    }

    private long[] Lengths(Json list) => list.Counts("chunk shape") is var lengths && lengths.Length == Shape.Length && !lengths.Contains(0)
        ? lengths
        : throw new InvalidDataException("its chunks do not fit its shape");

    private (StoredBox Chunk, ChunkEncoding Encoding) ReadCodecs(Json[] codecs, StoredBox box)
    {
        (box, codecs) = Transposed(box, codecs);
        if (codecs.Length == 0 || ChunkEncoding.NameOf(codecs[0]) != "sharding_indexed")
        {
            return (box, ChunkEncoding.OfVersion3(codecs));
        }

        if (codecs.Length > 1 || Shards.Count == MostShardLevels)
        {
            throw new NotSupportedException("its shards are encoded again as a whole. Save it with the compression inside the shards");
        }

        Json sharding = codecs[0]["configuration"];
        long[] stored = Lengths(sharding["chunk_shape"]);
        long[] inner = [.. Enumerable.Range(0, Shape.Length).Select(axis => stored[Array.IndexOf(box.Order, axis)])];
        Shards.Add(new ShardLayout(box, inner, sharding));
        return ReadCodecs(sharding["codecs"].Items, box with { Lengths = inner });
    }

    private static (StoredBox Box, Json[] Codecs) Transposed(StoredBox box, Json[] codecs)
    {
        int count = codecs.TakeWhile(codec => ChunkEncoding.NameOf(codec) == "transpose").Count();
        int[] order = box.Order;
        foreach (Json codec in codecs[..count])
        {
            long[] permutation = codec["configuration"]["order"].Counts("transposition");
            order = permutation.Order().SequenceEqual(Enumerable.Range(0, order.Length).Select(axis => (long)axis))
                ? [.. permutation.Select(axis => order[axis])]
                : throw new InvalidDataException("its transposition does not name each axis once");
        }

        return (box with { Order = order }, codecs[count..]);
    }
}
