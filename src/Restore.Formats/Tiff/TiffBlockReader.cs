using System.IO.Compression;
using Restore.Formats.Samples;
using Restore.Formats.Storage;
using Restore.Formats.Tiff.Codecs;

namespace Restore.Formats.Tiff;

/// <summary>Reads a rectangle of one sample from a page. It holds a row at a time, so a huge strip costs no memory.</summary>
/// <param name="file">The TIFF.</param>
/// <param name="blank">The sample that fills absent blocks.</param>
internal sealed class TiffBlockReader(InputFile file, byte[] blank) : IDisposable
{
    private byte[] packedRow = [], spareRow = [];
    private LibTiffDecoder? libTiff;

    // The block being decompressed stays open, since the next read often goes on where this one stops.
    private Stream? stream;
    private long streamOffset;
    private int streamRow;

    /// <param name="page">The page.</param>
    /// <param name="shift">Added to the page's offsets, to reach a plane that has no directory.</param>
    /// <param name="sample">Which of a pixel's samples.</param>
    /// <param name="area">The rows and columns; its z is ignored.</param>
    /// <param name="destination">Takes the samples, as the type of the page's pixels.</param>
    public void Read(TiffPage page, long shift, int sample, Region area, Span<byte> destination)
    {
        int size = page.Pixels.Size;
        int pitch = area.Size.Width * size;
        for (int y = area.Y, rows; y < area.End(1); y += rows)
        {
            rows = Math.Min(page.BlockHeight - y % page.BlockHeight, area.End(1) - y);
            for (int x = area.X, columns; x < area.End(2); x += columns)
            {
                columns = Math.Min(page.BlockWidth - x % page.BlockWidth, area.End(2) - x);
                var part = new Region(0, y % page.BlockHeight, x % page.BlockWidth, new Shape(rows, columns));
                int block = page.BlockAt(sample, y, x);
                int start = (y - area.Y) * pitch + (x - area.X) * size;
                ReadBlock(page, block, shift, page.IsPlanar ? 0 : sample, part, destination[start..], pitch);
            }
        }
    }

    public void Dispose()
    {
        stream?.Dispose();
        libTiff?.Dispose();
    }

    private void ReadBlock(TiffPage page, int block, long shift, int sample, Region part, Span<byte> destination, int pitch)
    {
        int size = page.Pixels.Size;
        int step = page.BlockSamples;
        int length = part.Size.Width * size;
        long offset = page.OffsetOf(block) + shift;
        bool direct = page is { Compression: TiffCompression.None, HasReversedBits: false, Pixels.IsWhole: true, BlockSamples: 1 };
        bool wholeRows = length == pitch && length == page.RowBytes;
        int together = direct && wholeRows && !page.IsAbsent(block) ? part.Size.Height : 1;
        for (int row = part.Y; row < part.End(1); row += together)
        {
            Span<byte> target = destination.Slice((row - part.Y) * pitch, length * together);
            if (page.IsAbsent(block))
            {
                SampleBytes.Copy(blank, 0, target, 1, part.Size.Width, size);
            }
            else if (direct)
            {
                file.Read(offset + (long)row * page.RowBytes + part.X * size, target);
                SampleBytes.Reorder(target, size, page.Directory.BigEndian);
            }
            else
            {
                Span<byte> samples = TiffRows.Decode(page, ReadRow(page, block, offset, row), ref spareRow);
                SampleBytes.Copy(samples[((part.X * step + sample) * size)..], step, target, 1, part.Size.Width, size);
            }
        }
    }

    private Span<byte> ReadRow(TiffPage page, int block, long offset, int row)
    {
        Span<byte> bytes = SampleBytes.Scratch(ref packedRow, page.RowBytes);
        if (stream is null || streamOffset != offset || streamRow > row)
        {
            stream?.Dispose();
            stream = null;
            stream = Open(page, block, offset);
            streamOffset = offset;
            streamRow = 0;
        }

        if (page.Compression == TiffCompression.None)
        {
            stream.Position = (long)row * page.RowBytes;
            streamRow = row;
        }

        for (; streamRow <= row; streamRow++)
        {
            stream.ReadExactly(bytes);
        }

        // A checksum is tested only by reading up to it, past any rows that pad a tile.
        if (page.Compression is TiffCompression.Deflate or TiffCompression.Zstandard && streamRow == page.RowsOf(block))
        {
            Span<byte> padding = SampleBytes.Scratch(ref spareRow, page.RowBytes);
            while (streamRow++ <= page.BlockHeight && stream.ReadAtLeast(padding, padding.Length, throwOnEndOfStream: false) > 0)
            {
            }
        }

        return bytes;
    }

    private Stream Open(TiffPage page, int block, long offset)
    {
        Stream stored = file.Slice(offset, page.LengthOf(block));
        stored = page.HasReversedBits ? new ReversedBitsStream(stored) : stored;
        return page.Compression switch
        {
            TiffCompression.None => stored,
            TiffCompression.PackBits => new PackBitsStream(stored),
            TiffCompression.Lzw => new LzwStream(stored),
            TiffCompression.Deflate => Inflate(stored),
            TiffCompression.Zstandard => UnpackZstd(stored),
            _ => DecodeWhole(page, block),
        };
    }

    // These stand apart so that their libraries load only when they are called.
    private static BufferedStream Inflate(Stream stored) => new BufferedStream(new ZLibStream(stored, CompressionMode.Decompress));

    private static ZstdStream UnpackZstd(Stream stored) => new(stored);

    private Stream DecodeWhole(TiffPage page, int block) => (libTiff ??= new LibTiffDecoder(file)).Decode(page, block);
}
