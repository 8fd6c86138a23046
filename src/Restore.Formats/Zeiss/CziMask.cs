using Restore.Formats.Storage;

namespace Restore.Formats.Zeiss;

/// <summary>Which pixels of a sub-block were measured. The others must not hide the tiles below them.</summary>
internal sealed class CziMask
{
    private const int SizeAt = 16, WidthAt = 20, HeightAt = 24, KindAt = 28, StrideAt = 32, BitsAt = 36;

    private readonly byte[] chunk;
    private readonly int stride;

    private CziMask(byte[] chunk, CziBlock block)
    {
        this.chunk = chunk;
        stride = chunk.Int32At(StrideAt);
        bool fits = chunk.Int32At(WidthAt) == block.Width && chunk.Int32At(HeightAt) == block.Height
            && stride * 8L >= block.Width && (long)stride * block.Height <= chunk.Length - BitsAt;
        if (!fits || chunk.Int32At(KindAt) != 0)
        {
            throw new NotSupportedException("a sub-block has a mask of valid pixels of an unknown kind. Export it as OME-TIFF");
        }
    }

    private static ReadOnlySpan<byte> Identifier => [0x67, 0xEA, 0xE3, 0xCB, 0xFC, 0x5B, 0x2B, 0x49, 0xA1, 0x6A, 0xEC, 0xE3, 0x78, 0x03, 0x14, 0x48];

    /// <summary>Null if a block's attachment is no mask.</summary>
    public static CziMask? Read(InputFile file, long offset, int length, CziBlock block)
    {
        byte[] start = length < BitsAt ? [] : file.Read(offset, WidthAt);
        return start.AsSpan().StartsWith(Identifier) ? new CziMask(file.Read(offset, WidthAt + (long)start.Int32At(SizeAt)), block) : null;
    }

    public bool IsValid(int y, int x) => (chunk[BitsAt + y * stride + x / 8] & (0x80 >> (x % 8))) != 0;
}
