using System.Buffers.Binary;
using Restore.Formats.Samples;

namespace Restore.Formats.Pictures;

/// <summary>
/// What a picture's header claims, checked against the limits and the file before the decoder allocates.
/// The decoder also fills in missing data without a word, so truncation must be found here.
/// </summary>
/// <param name="Height">Rows, before any EXIF rotation.</param>
/// <param name="Width">Columns, before any EXIF rotation.</param>
/// <param name="Samples">1 for grey, 2 with alpha; 3 for RGB, 4 with alpha.</param>
/// <param name="Type">UInt8 or UInt16.</param>
internal sealed record PictureHeader(long Height, long Width, int Samples, SampleType Type = SampleType.UInt8)
{
    /// <summary>Whether alpha is only a guess, to be dropped if every pixel is opaque.</summary>
    public bool MayLackAlpha { get; init; }

    public static PictureHeader OfJpeg(ReadOnlySpan<byte> file)
    {
        PictureHeader? header = null;
        for (int at = 2; at + 10 <= file.Length;)
        {
            int marker = file[at + 1];
            if (file[at] != 0xFF || marker is 0xFF or 0 or 1 or (>= 0xD0 and <= 0xD8))
            {
                at++;
                continue;
            }

            if (marker is >= 0xC0 and <= 0xCF and not (0xC4 or 0xC8 or 0xCC))
            {
                header = marker <= 0xC2 && file[at + 4] == 8
                    ? new PictureHeader(BigShort(file[(at + 5)..]), BigShort(file[(at + 7)..]), file[at + 9] == 1 ? 1 : 3).Checked()
                    : throw new NotSupportedException("it is a lossless, arithmetic-coded or 12-bit JPEG, which is not supported. Export it as PNG or TIFF");
            }
            else if (marker == 0xDA)
            {
                // The scans must reach an end marker, and spend at least a bit on each block of 64 pixels.
                bool whole = file[at..].IndexOf((ReadOnlySpan<byte>)[0xFF, 0xD9]) >= 0 && header?.Height * header?.Width <= 512L * file.Length;
                return whole ? header! : throw new EndOfStreamException();
            }

            at += 2 + BigShort(file[(at + 2)..]);
        }

        throw new EndOfStreamException();
    }

    public static PictureHeader OfBmp(ReadOnlySpan<byte> file)
    {
        if (file.Length < 30)
        {
            throw new EndOfStreamException();
        }

        // The oldest header has 16-bit sizes and no compression.
        bool oldest = Little(file[14..], 4) == 12;
        long width = oldest ? Little(file[18..], 2) : (int)Little(file[18..], 4);
        long height = Math.Abs(oldest ? Little(file[20..], 2) : (int)Little(file[22..], 4));
        long bits = Little(file[(oldest ? 24 : 28)..], 2);
        PictureHeader header = new PictureHeader(height, width, 4) { MayLackAlpha = true }.Checked();
        bool runLengths = !oldest && file.Length >= 38 && Little(file[30..], 4) is not (0 or 3 or 6);
        long length = runLengths ? Little(file[34..], 4) : (width * bits + 31) / 32 * 4 * height;
        return Little(file[10..], 4) + length <= file.Length ? header : throw new EndOfStreamException();
    }

    public static PictureHeader OfWebp(ReadOnlySpan<byte> file)
    {
        if (file.Length < 30 || Little(file[4..], 4) + 8 > file.Length)
        {
            throw new EndOfStreamException();
        }

        (long height, long width) = (char)file[15] switch
        {
            'X' when (file[20] & 2) != 0 => throw new NotSupportedException("it is an animated WebP. Export its frames as a TIFF"),
            'X' => (Little(file[27..], 3) + 1, Little(file[24..], 3) + 1),
            'L' => ((Little(file[21..], 4) >> 14 & 0x3FFF) + 1, (Little(file[21..], 2) & 0x3FFF) + 1),
            _ => (Little(file[28..], 2) & 0x3FFF, Little(file[26..], 2) & 0x3FFF),
        };
        return new PictureHeader(height, width, 4) { MayLackAlpha = true }.Checked();
    }

    public PictureHeader Checked()
    {
        if (Height < 1 || Width < 1)
        {
            throw new InvalidDataException($"it claims a size of {Height} x {Width}");
        }

        bool isTooLarge = Math.Max(Height, Width) > Limits.AxisLength
            || Height * Width > Limits.PicturePixels
            || Height * Width * Samples * Type.Size() > Limits.PictureBytes;
        if (isTooLarge)
        {
            throw new NotSupportedException($"its size, {Height} x {Width}, is over the limit of {Limits.PicturePixels} pixels or 2 GB for this format. Export it as TIFF");
        }

        return this;
    }

    private static int BigShort(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt16BigEndian(bytes);

    private static long Little(ReadOnlySpan<byte> bytes, int count) => SampleBytes.Unsigned(bytes[..count], bigEndian: false);
}
