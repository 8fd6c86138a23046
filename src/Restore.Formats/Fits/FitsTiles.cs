using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Fits;

/// <summary>Reads regions of an image that is stored as a grid of compressed tiles, one in each row of a table.</summary>
internal sealed class FitsTiles
{
    private readonly StoredAxes axes;
    private readonly long[] tileLengths;
    private readonly int size;
    private readonly FitsTileDecoder decoder;
    private long cachedRow = -1;
    private byte[] cached = [];

    public FitsTiles(InputFile file, FitsHeader header, StoredAxes axes, SampleType stored)
    {
        this.axes = axes;
        size = stored.Size();
        tileLengths = new long[axes.Lengths.Length];
        long tiles = 1;
        long pixels = 1;
        for (int number = 1; number <= tileLengths.Length; number++)
        {
            long length = axes.Lengths[^number];
            long tile = Math.Min(header.Count($"ZTILE{number}", number == 1 ? length : 1), length);
            tileLengths[^number] = tile > 0 ? tile : throw new InvalidDataException("its tiles are empty");
            tiles *= (length + tile - 1) / tile;
            pixels *= tile;
        }

        if (pixels * sizeof(long) > Limits.BlockBytes)
        {
            throw new NotSupportedException($"its tiles are over the limit of {Limits.BlockBytes / sizeof(long)} pixels. Unpack it with funpack");
        }

        var table = new FitsTable(file, header);
        decoder = table.Rows == tiles ? new FitsTileDecoder(header, table, stored) : throw new InvalidDataException($"it has {table.Rows} tiles where its size needs {tiles}");

        // Neither Rice nor gzip shrinks data this much.
        file.CheckHolds(0, axes.Count / 8192);
    }

    public Shape Tile => new((int)tileLengths[axes.Names.IndexOf('Y')], (int)tileLengths[axes.Names.IndexOf('X')]);

    public void Read(int time, int channel, Region region, Span<byte> destination)
    {
        foreach (Region part in Chunks.OfTiles(region, Tile, (int)Tile.Count))
        {
            Span<byte> target = destination[(Chunks.Offset(part, region) * size)..];
            CopyFromTile([time, channel, part.Z, part.Y, part.X], part.Size, target, region.Size.Width);
        }
    }

    // Copies a rectangle that starts at a TCZYX position and lies within one tile.
    private void CopyFromTile(ReadOnlySpan<int> position, Shape part, Span<byte> destination, int pitch)
    {
        long row = 0;
        long first = 0;
        var tile = new StoredAxes(axes.Names, new long[tileLengths.Length]);
        for (int axis = 0; axis < tileLengths.Length; axis++)
        {
            long step = tileLengths[axis];
            long length = axes.Lengths[axis];
            (long index, long within) = Math.DivRem("TCZYX".IndexOf(axes.Names[axis]) is >= 0 and var at ? position[at] : 0, step);
            tile.Lengths[axis] = Math.Min(step, length - index * step);
            row = row * ((length + step - 1) / step) + index;
            first = first * tile.Lengths[axis] + within;
        }

        if (row != cachedRow)
        {
            cached = decoder.Decode(row, (int)tile.Count);
            cachedRow = row;
        }

        for (int y = 0; y < part.Height; y++)
        {
            Span<byte> source = cached.AsSpan((int)(first + y * tile.Stride('Y')) * size);
            SampleBytes.Copy(source, (int)tile.Stride('X'), destination[(y * pitch * size)..], 1, part.Width, size);
        }
    }
}
