using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using Restore.Formats.Samples;

namespace Restore.Formats.Imaris;

/// <summary>A dataset of three axes, read by region. It keeps the chunks that it decoded last.</summary>
internal sealed class Hdf5Volume : IReadingChunkCache
{
    private const int CacheBytes = 4 << 20;

    // A chunk may overhang a dataset that can grow, but not by much.
    private const int MostOverhangingBytes = 16 << 20;

    private readonly Hdf5File file;
    private readonly NativeDataset dataset;
    private readonly Dictionary<Region, Memory<byte>> cache = [];
    private Memory<byte> decoded;

    public Hdf5Volume(Hdf5File file, NativeDataset dataset)
    {
        this.file = file;
        this.dataset = dataset;
        H5DataLayoutClass layout = dataset.Layout.Class;
        if (PureHdfInternals.HasExternalStorage(dataset) || layout == H5DataLayoutClass.VirtualStorage)
        {
            throw new NotSupportedException("its pixels are in HDF5 external or virtual storage, which is not followed. Save it as one file in Imaris");
        }

        Type = TypeOf(dataset);
        Shape = ShapeOf(dataset.Space.Dimensions);
        Chunk = layout == H5DataLayoutClass.Chunked ? CheckedChunk(ShapeOf(dataset.Layout.Chunks)) : null;
        foreach ((ushort id, uint[] parameters) in PureHdfInternals.Filters(dataset))
        {
            Hdf5Filters.CheckKnown(id, parameters, Type.Size());
        }
    }

    public SampleType Type { get; }

    public Shape Shape { get; }

    public Shape? Chunk { get; }

    public void Read(Region region, Span<byte> destination)
    {
        if (Chunk is not { } size)
        {
            file.Guarded(() => Select(region)).CopyTo(destination);
            return;
        }

        for (int z = region.Z - region.Z % size.Depth; z < region.End(0); z += size.Depth)
        {
            for (int y = region.Y - region.Y % size.Height; y < region.End(1); y += size.Height)
            {
                for (int x = region.X - region.X % size.Width; x < region.End(2); x += size.Width)
                {
                    CopyOverlap(new Region(z, y, x, size), region, destination);
                }
            }
        }
    }

    /// <summary>PureHDF shows a whole chunk only to its cache.</summary>
    Memory<byte> IReadingChunkCache.GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader) => decoded = chunkReader();

    private static SampleType TypeOf(NativeDataset dataset)
    {
        char kind = dataset.Type.Class switch
        {
            H5DataTypeClass.FixedPoint => dataset.Type.FixedPoint.IsSigned ? 'i' : 'u',
            H5DataTypeClass.FloatingPoint => 'f',
            _ => '?',
        };
        SampleType type = SampleTypes.Find(kind, dataset.Type.Size)
            ?? throw new NotSupportedException("its pixels are neither integers nor floats of up to 64 bits. Export it as OME-TIFF");
        return PureHdfInternals.IsBigEndian(dataset) ? throw new NotSupportedException("its pixels are big-endian. Save it again in Imaris") : type;
    }

    private static Shape ShapeOf(ulong[] lengths) =>
        lengths is [var depth, var height, var width] && lengths.All(length => length is > 0 and <= Limits.AxisLength)
            ? new((int)depth, (int)height, (int)width)
            : throw new InvalidDataException($"a volume or its chunk has the size {string.Join(" x ", lengths)}");

    private Shape CheckedChunk(Shape chunk)
    {
        bool overhangs = chunk.Depth > Shape.Depth || chunk.Height > Shape.Height || chunk.Width > Shape.Width;
        int most = overhangs ? MostOverhangingBytes : Limits.BlockBytes;
        return (double)chunk.Depth * chunk.Height * chunk.Width * Type.Size() <= most
            ? chunk
            : throw new NotSupportedException($"its chunks of {chunk} are over the limit of {most} bytes. Save it again in Imaris");
    }

    private void CopyOverlap(Region chunk, Region region, Span<byte> destination)
    {
        ReadOnlySpan<byte> source = Decoded(chunk).Span;
        int size = Type.Size();
        int x = Math.Max(chunk.X, region.X);
        var row = new Shape(1, Math.Min(chunk.End(2), region.End(2)) - x);
        for (int z = Math.Max(chunk.Z, region.Z); z < Math.Min(chunk.End(0), region.End(0)); z++)
        {
            for (int y = Math.Max(chunk.Y, region.Y); y < Math.Min(chunk.End(1), region.End(1)); y++)
            {
                var line = new Region(z, y, x, row);
                source.Slice(Chunks.Offset(line, chunk) * size, row.Width * size).CopyTo(destination[(Chunks.Offset(line, region) * size)..]);
            }
        }
    }

    private Memory<byte> Decoded(Region chunk)
    {
        if (cache.TryGetValue(chunk, out Memory<byte> kept))
        {
            return kept;
        }

        long bytes = chunk.Size.Count * Type.Size();
        if (cache.Count * bytes >= CacheBytes)
        {
            cache.Clear();
        }

        decoded = default;
        file.Guarded(() => Select(new Region(chunk.Z, chunk.Y, chunk.X, new Shape(1, 1))));
        return cache[chunk] = decoded.Length == bytes ? decoded : throw new InvalidDataException("a chunk unpacks to a wrong size");
    }

    private byte[] Select(Region region)
    {
        byte[] samples = new byte[region.Size.Count * Type.Size()];
        ulong[] starts = [(ulong)region.Z, (ulong)region.Y, (ulong)region.X];
        ulong[] lengths = [(ulong)region.Size.Depth, (ulong)region.Size.Height, (ulong)region.Size.Width];
        void ReadAs<T>()
            where T : struct =>
            dataset.Read(new H5DatasetAccess(ChunkCache: this), MemoryMarshal.Cast<byte, T>(samples.AsSpan()), new HyperslabSelection(3, starts, lengths));

        Action read = Type.Size() switch { 1 => ReadAs<byte>, 2 => ReadAs<ushort>, 4 => ReadAs<uint>, _ => ReadAs<ulong> };
        read();
        return samples;
    }
}
