using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Zeiss;

/// <summary>Reads rectangles from sub-blocks. Of an uncompressed one it touches only the rows that are asked for.</summary>
internal sealed class CziBlockReader(InputFile file, CziSegments segments, CziPixels pixels) : IDisposable
{
    // Three sizes and a copy of the directory's entry, padded, come before a block's own XML, its pixels and its attachment.
    private const int SizesBytes = 16, AttachmentSizeAt = 4, DataSizeAt = 8, AxesCountAt = 44, LeastHeadBytes = 256;

    private readonly CziCodec codec = new(file, pixels);
    private readonly DecodedBlocks decoded = new();
    private Content? latest;
    private byte[] rows = [];

    /// <summary>Refuses a block that cannot hold the pixels that it claims, before room is made for them.</summary>
    public void Check(CziBlock block)
    {
        CziCodec.CheckSupported(block.Compression);
        block.CheckOrder();
        Content content = Locate(block);
        if (block.Compression != CziCodec.None && codec.Bound(block.Compression, content.Offset, (int)content.Length) < BytesOf(block))
        {
            throw new InvalidDataException("a sub-block holds fewer pixels than it claims");
        }
    }

    /// <param name="tile">The plane of a block.</param>
    /// <param name="sample">Which of a pixel's samples.</param>
    /// <param name="part">The rows and columns in the tile.</param>
    /// <param name="destination">Takes the samples, in the file's byte order.</param>
    /// <param name="pitch">The samples from one row of the destination to the next.</param>
    public void Read(CziTile tile, int sample, Region part, Span<byte> destination, int pitch)
    {
        CziBlock block = tile.Block;
        Content content = Locate(block);
        byte[]? whole = block.Compression == CziCodec.None ? null : Decoded(content);
        (_, int height, int width) = part.Size;
        int size = pixels.SampleSize;
        int together = width == block.Width && width == pitch && content.Mask is null ? height : 1;
        int length = together * width * pixels.Size;
        for (int row = 0; row < height; row += together)
        {
            long start = (((long)tile.Plane * block.Height + part.Y + row) * block.Width + part.X) * pixels.Size;
            Span<byte> stored = whole is null ? ReadRows(content.Offset + start, length) : whole.AsSpan((int)start, length);
            Span<byte> source = stored[(sample * size)..], target = destination[(row * pitch * size)..];
            if (content.Mask is not { } mask)
            {
                SampleBytes.Copy(source, pixels.Samples, target, 1, together * width, size);
                continue;
            }

            for (int x = 0; x < width; x++)
            {
                if (mask.IsValid(part.Y + row, part.X + x))
                {
                    source.Slice(x * pixels.Size, size).CopyTo(target[(x * size)..]);
                }
            }
        }
    }

    public void Dispose() => codec.Dispose();

    private double BytesOf(CziBlock block) => block.Planes * block.Height * block.Width * pixels.Size;

    private Span<byte> ReadRows(long offset, int length)
    {
        Span<byte> bytes = SampleBytes.Scratch(ref rows, length);
        file.Read(offset, bytes);
        return bytes;
    }

    private byte[] Decoded(Content content) => decoded.Get(
        content.Offset, (int)BytesOf(content.Block), bytes => codec.Decode(content.Block.Compression, content.Offset, (int)content.Length, bytes));

    private Content Locate(CziBlock block)
    {
        if (latest is not null && ReferenceEquals(latest.Block, block))
        {
            return latest;
        }

        byte[] head = segments.Start(block.Position, "ZISRAWSUBBLOCK"u8, SizesBytes + CziBlock.FixedBytes);
        long headBytes = Math.Max(LeastHeadBytes, head.Length + (long)head.UInt32At(AxesCountAt) * CziBlock.ExtentBytes);
        long offset = block.Position + CziSegments.HeadBytes + headBytes + head.UInt32At(0);
        long length = head.Int64At(DataSizeAt);
        file.CheckHolds(offset, length);
        if (block.Compression == CziCodec.None && length != BytesOf(block))
        {
            throw new InvalidDataException($"a sub-block has {length} bytes, where its pixels need {BytesOf(block)}");
        }

        if (block.Compression != CziCodec.None && Math.Max(length, BytesOf(block)) > Limits.BlockBytes)
        {
            throw new NotSupportedException($"a compressed sub-block is over the limit of {Limits.BlockBytes} bytes. Save it with no compression");
        }

        return latest = new Content(block, offset, length, CziMask.Read(file, offset + length, head.Int32At(AttachmentSizeAt), block));
    }

    private sealed record Content(CziBlock Block, long Offset, long Length, CziMask? Mask);
}
