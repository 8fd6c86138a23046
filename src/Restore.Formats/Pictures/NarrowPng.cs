using System.IO.Compression;
using Restore.Formats.Samples;

namespace Restore.Formats.Pictures;

/// <summary>
/// ImageSharp 2 loses its place, and may never end, in an interlaced PNG so narrow that a pass has no columns.
/// Each pass of such a file is handed to it as a plain PNG of its own.
/// </summary>
internal static class NarrowPng
{
    public const int Widest = 4;

    /// <param name="chunks">The file.</param>
    /// <param name="rows">Its pixels, inflated.</param>
    /// <param name="header">Its size and samples.</param>
    /// <param name="bitsPerPixel">As they are stored.</param>
    public static DecodedPicture Decode(List<PngChunk> chunks, ReadOnlySpan<byte> rows, PictureHeader header, int bitsPerPixel)
    {
        if (chunks.Exists(chunk => chunk.Name == "eXIf"))
        {
            throw new NotSupportedException($"it is interlaced, at most {Widest} pixels wide, and has EXIF data. Save it without interlacing");
        }

        var shape = new Shape((int)header.Height, (int)header.Width);
        int pixelBytes = header.Samples * header.Type.Size();
        byte[] samples = new byte[shape.Count * pixelBytes];
        foreach (PngPass pass in PngPass.Interlaced.Where(pass => pass.Bytes(header, bitsPerPixel) > 0))
        {
            int length = (int)pass.Bytes(header, bitsPerPixel);
            DecodedPicture part = PictureCodec.For(header.Samples, header.Type).Decode(PictureKind.Png, FileOf(pass, chunks, rows[..length], header));
            rows = rows[length..];
            for (int i = 0; i < part.Shape.Count; i++)
            {
                (int y, int x) = Math.DivRem(i, part.Shape.Width);
                int target = (pass.Top + y * pass.RowStep) * shape.Width + pass.Left + x * pass.ColumnStep;
                part.Samples.AsSpan(i * pixelBytes, pixelBytes).CopyTo(samples.AsSpan(target * pixelBytes));
            }
        }

        return new(shape, samples, null);
    }

    private static byte[] FileOf(PngPass pass, List<PngChunk> chunks, ReadOnlySpan<byte> rows, PictureHeader header)
    {
        using var packed = new MemoryStream();
        using (var deflate = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            deflate.Write(rows);
        }

        byte[] head = [.. PngChunk.Word((uint)pass.Columns(header)), .. PngChunk.Word((uint)pass.Rows(header)), .. chunks[0].Data.Span[8..12], 0];
        PngChunk[] parts = [new("IHDR", head), .. chunks.Where(chunk => chunk.Name is "PLTE" or "tRNS"), new("IDAT", packed.ToArray()), chunks[^1]];
        return [0x89, .. "PNG\r\n\x1a\n"u8, .. parts.SelectMany(part => part.ToBytes())];
    }
}
