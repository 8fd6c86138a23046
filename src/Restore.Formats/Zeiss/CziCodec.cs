using Restore.Formats.Samples;
using Restore.Formats.Storage;
using Restore.Formats.Tiff.Codecs;
using ZstdSharp;

namespace Restore.Formats.Zeiss;

/// <summary>Decompresses sub-blocks.</summary>
internal sealed class CziCodec(InputFile file, CziPixels pixels) : IDisposable
{
    public const int None = 0;

    private const int Lzw = 2, Zstd0 = 5, Zstd1 = 6;

    private Decompressor? zstd;
    private byte[] packed = [], bytePlanes = [];

    /// <summary>Refuses, by name, a compression that we do not read.</summary>
    public static void CheckSupported(int compression)
    {
        string? name = compression switch
        {
            None or Lzw or Zstd0 or Zstd1 => null,
            1 => "JPEG",
            3 => "lossless JPEG",
            4 => "JPEG XR",
            >= 100 => $"the raw data of a camera or system (number {compression})",
            _ => $"number {compression}",
        };
        if (name is not null)
        {
            throw new NotSupportedException($"its compression, {name}, is not supported. Save it in ZEN with zstd or no compression");
        }
    }

    /// <summary>The most bytes that a compressed block can give.</summary>
    public double Bound(int compression, long offset, int length)
    {
        if (compression == Lzw)
        {
            return (double)length * TiffCompression.Lzw.GreatestRatio();
        }

        try
        {
            // A frame may state any size, but four of its bytes give 128 KiB at most.
            const double GreatestRatio = 1 << 15;
            return Math.Min(Decompressor.GetDecompressedSize(ReadFrame(compression, offset, length, out _)), length * GreatestRatio);
        }
        catch (ZstdException error)
        {
            throw Damaged(error);
        }
    }

    public void Decode(int compression, long offset, int length, byte[] destination)
    {
        if (compression == Lzw)
        {
            using var stream = new LzwStream(file.Slice(offset, length));
            stream.ReadExactly(destination);
            return;
        }

        Span<byte> frame = ReadFrame(compression, offset, length, out bool hasBytePlanes);
        Span<byte> unpacked = hasBytePlanes ? SampleBytes.Scratch(ref bytePlanes, destination.Length) : destination;
        try
        {
            if ((zstd ??= new Decompressor()).Unwrap(frame, unpacked) != unpacked.Length)
            {
                throw new InvalidDataException("a sub-block holds fewer pixels than it claims");
            }
        }
        catch (ZstdException error)
        {
            throw Damaged(error);
        }

        if (hasBytePlanes)
        {
            SampleBytes.Interleave(unpacked, destination, pixels.SampleSize);
        }
    }

    public void Dispose() => zstd?.Dispose();

    private static InvalidDataException Damaged(ZstdException error) => new("a sub-block is not valid Zstandard", error);

    // zstd1 starts with the length of its header. The only field there says whether low and high bytes lie apart.
    private Span<byte> ReadFrame(int compression, long offset, int length, out bool hasBytePlanes)
    {
        Span<byte> bytes = SampleBytes.Scratch(ref packed, length);
        file.Read(offset, bytes);
        hasBytePlanes = compression == Zstd1 && bytes is [3, 1, var flags, ..] && (flags & 1) != 0;
        if (compression == Zstd0)
        {
            return bytes;
        }

        return bytes is [1, ..] or [3, 1, _, ..]
            ? bytes[bytes[0]..]
            : throw new NotSupportedException("a zstd1 sub-block has an unknown header. Save it in ZEN with no compression");
    }
}
