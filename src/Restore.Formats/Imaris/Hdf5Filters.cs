using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.InteropServices;
using K4os.Compression.LZ4;
using PureHDF.Filters;

namespace Restore.Formats.Imaris;

/// <summary>The filters that Imaris uses. None gives more than a chunk.</summary>
internal static class Hdf5Filters
{
    private const ushort Lz4Id = 32004;

    // A checksum may lie within the compression.
    private const int ChecksumBytes = 4;

    public static void Register()
    {
        H5Filter.Register(new BoundedDeflate());
        H5Filter.Register(new Lz4());
    }

    public static void CheckKnown(ushort id, uint[] parameters, int sampleSize)
    {
        if (id is not (DeflateFilter.Id or ShuffleFilter.Id or Fletcher32Filter.Id or Lz4Id))
        {
            string name = id switch { 4 => "szip", 5 => "n-bit", 6 => "scale-offset", 32000 => "LZF", 32001 => "Blosc", 32015 => "Zstandard", _ => $"{id}" };
            throw new NotSupportedException($"it uses the HDF5 filter {name}. Save it with gzip or LZ4");
        }

        if (id == ShuffleFilter.Id && (parameters is not [var size] || size != sampleSize))
        {
            throw new InvalidDataException("its bytes are shuffled for another type than that of its pixels");
        }
    }

    /// <summary>PureHDF has one table of filters for the process, so this one still writes for its other users.</summary>
    private sealed class BoundedDeflate : IH5Filter
    {
        private readonly DeflateFilter plain = new();

        public ushort FilterId => plain.FilterId;

        public string Name => plain.Name;

        public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
            plain.GetParameters(chunkDimensions, typeSize, options);

        public Memory<byte> Filter(FilterInfo info)
        {
            if (!info.Flags.HasFlag(H5FilterFlags.Decompress))
            {
                return plain.Filter(info);
            }

            ArraySegment<byte> packed = MemoryMarshal.TryGetArray<byte>(info.Buffer, out var segment) ? segment : info.Buffer.ToArray();
            using var source = new ZLibStream(new MemoryStream(packed.Array!, packed.Offset, packed.Count), CompressionMode.Decompress);
            byte[] chunk = GC.AllocateUninitializedArray<byte>(info.ChunkSize + ChecksumBytes);
            int count = source.ReadAtLeast(chunk, chunk.Length, throwOnEndOfStream: false);
            return source.ReadByte() < 0 ? chunk.AsMemory(0, count) : throw new InvalidDataException("a chunk unpacks to more than its size");
        }
    }

    /// <summary>The whole size, that of a block, and then each block after its packed size. One that did not shrink is stored as it is.</summary>
    private sealed class Lz4 : IH5Filter
    {
        private const string ReadsOnly = "This LZ4 filter only reads.";

        public ushort FilterId => Lz4Id;

        public string Name => "lz4";

        public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
            throw new NotSupportedException(ReadsOnly);

        public Memory<byte> Filter(FilterInfo info)
        {
            ReadOnlySpan<byte> rest = info.Buffer.Span;
            long size = BinaryPrimitives.ReadInt64BigEndian(rest);
            int blockSize = BinaryPrimitives.ReadInt32BigEndian(rest[sizeof(long)..]);
            if (size < 0 || size > info.ChunkSize + ChecksumBytes || blockSize < 1)
            {
                throw new InvalidDataException("an LZ4 chunk has a wrong size");
            }

            rest = rest[(sizeof(long) + sizeof(int))..];
            byte[] chunk = GC.AllocateUninitializedArray<byte>((int)size);
            for (long at = 0; at < size; at += blockSize)
            {
                ReadOnlySpan<byte> packed = rest.Slice(sizeof(int), BinaryPrimitives.ReadInt32BigEndian(rest));
                Unpack(packed, chunk.AsSpan((int)at, (int)Math.Min(blockSize, size - at)));
                rest = rest[(sizeof(int) + packed.Length)..];
            }

            return chunk;
        }

        // Imaris packs every block, so one of unchanged length may be of either kind.
        private static void Unpack(ReadOnlySpan<byte> packed, Span<byte> block)
        {
            if (LZ4Codec.Decode(packed, block) == block.Length)
            {
                return;
            }

            if (packed.Length != block.Length)
            {
                throw new InvalidDataException("an LZ4 chunk does not unpack");
            }

            packed.CopyTo(block);
        }
    }
}
