using Restore.Formats.Samples;
using Restore.Formats.Storage;
using Restore.Formats.Zarr.Codecs;

namespace Restore.Formats.Zarr;

/// <summary>OME-Zarr 0.4. Each chunk is compressed as soon as it is whole, and its means go to the next level in the same way.</summary>
internal sealed class ZarrWriter : ImageWriter
{
    public const int CompressionLevel = 1;

    private readonly Shape[] levels;
    private readonly int sampleSize;
    private readonly PartialChunks partial;
    private readonly ChannelRanges ranges;
    private readonly ZstdSharp.Compressor zstd = new(CompressionLevel);
    private byte[] piece = [], whole = [], padded = [], half = [], packed = [];

    public ZarrWriter(string path, ImageDescription description, SampleEncoding encoding) : base(path, description, encoding)
    {
        levels = Pyramid.Levels(description.Shape);
        sampleSize = encoding.Type.Size();
        partial = new PartialChunks(File, (int)Pyramid.ChunkOf(description.Shape).Count * sampleSize, sampleSize);
        ranges = new ChannelRanges(description.Channels, encoding.Type);
    }

    public override void Dispose()
    {
        zstd.Dispose();
        base.Dispose();
    }

    protected override void Store(int time, int channel, Region region, Span<byte> stored)
    {
        foreach (Region part in Chunks.OfGrid(region, Pyramid.ChunkOf(levels[0])))
        {
            Span<byte> samples = Buffer(ref piece, part.Size);
            CopyRows(stored[(Chunks.Offset(part, region) * sampleSize)..], region.Size.Width, samples, part.Size.Width, part.Size);
            Add(0, time, channel, part, samples);
        }
    }

    protected override void Finish()
    {
        if (!partial.IsEmpty)
        {
            throw new InvalidOperationException($"Part of {File.Path} was never written.");
        }

        var metadata = new OmeZarrMetadata(Description, Encoding.Type, levels, Provenance);
        foreach ((string key, string text) in metadata.Files(ranges))
        {
            File.WriteInFolder(key, System.Text.Encoding.UTF8.GetBytes(text));
        }

        // The folder may have come while the image was being restored.
        OutputGuard.CheckIsNoOtherFolder(File.Path);
    }

    /// <summary>Takes a part of one chunk.</summary>
    private void Add(int level, int time, int channel, Region part, Span<byte> samples)
    {
        Shape shape = levels[level], side = Pyramid.ChunkOf(shape);
        int y = part.Y - part.Y % side.Height, x = part.X - part.X % side.Width;
        var box = new Region(part.Z, y, x, new Shape(Math.Min(side.Height, shape.Height - y), Math.Min(side.Width, shape.Width - x)));
        var chunk = new ChunkPlace(level, time, channel, box);
        Span<byte> gathered = Buffer(ref whole, box.Size);
        if (!partial.Add(chunk, part, samples, gathered))
        {
            return;
        }

        Save(chunk, side, gathered);
        if (level == 0)
        {
            ranges.Include(channel, gathered);
        }

        if (level + 1 < levels.Length)
        {
            var coarser = new Region(part.Z, y / 2, x / 2, Pyramid.Halved(box.Size));
            Span<byte> means = Buffer(ref half, coarser.Size);
            Pyramid.Halve(Encoding.Type, gathered, box.Size, means);
            Add(level + 1, time, channel, coarser, means);
        }
    }

    // A chunk at the edge is stored at full size.
    private void Save(ChunkPlace chunk, Shape side, ReadOnlySpan<byte> samples)
    {
        Region box = chunk.Box;
        Span<byte> full = Buffer(ref padded, side);
        full.Clear();
        CopyRows(samples, box.Size.Width, full, side.Width, box.Size);
        SampleBytes.Reorder(full, sampleSize, bigEndian: false);
        string key = $"{chunk.Level}/{chunk.Time}/{chunk.Channel}/{box.Z}/{box.Y / side.Height}/{box.X / side.Width}";
        File.WriteInFolder(key, Blosc.Compress(full, sampleSize, zstd, ref packed));
    }

    private Span<byte> Buffer(ref byte[] buffer, Shape shape) => SampleBytes.Scratch(ref buffer, (int)shape.Count * sampleSize);

    private void CopyRows(ReadOnlySpan<byte> from, int fromWidth, Span<byte> to, int toWidth, Shape size)
    {
        for (int y = 0; y < size.Height; y++)
        {
            from.Slice(y * fromWidth * sampleSize, size.Width * sampleSize).CopyTo(to[(y * toWidth * sampleSize)..]);
        }
    }
}
