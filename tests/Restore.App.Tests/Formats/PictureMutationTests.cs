using System.Buffers.Binary;
using Restore.Formats.Pictures;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.Metadata.Profiles.Exif;
using SixLabors.ImageSharp.PixelFormats;

namespace Restore.App.Tests;

/// <summary>As <see cref="MutationTests"/>, for the formats that a library decodes.</summary>
public sealed class PictureMutationTests : FileTest
{
    [Theory]
    [InlineData("jpeg")]
    [InlineData("exif")]
    [InlineData("bmp")]
    [InlineData("webp")]
    [InlineData("lossless")]
    [InlineData("interlaced")]
    public void EndsInAResultOrACleanError(string kind)
    {
        byte[] original = Original(kind);
        byte[] Mended(byte[] bytes) => kind == "lossless" ? WithTrueSize(bytes, original) : WithTrueChecksums(bytes);
        (int read, int refused) = Mutants.AssertSurvived(original, bytes => ValuesOf(Save("mutant", Mended(bytes))));
        Assert.True(refused > 25 && read > 0, $"{read} read, {refused} refused");
    }

    /// <summary>A flat, lossless WebP of any size takes a few bytes, so a false size within the limits cannot be told from a true one.</summary>
    private static byte[] WithTrueSize(byte[] bytes, byte[] original)
    {
        const int Start = 21, End = 25;
        return bytes.Length < End ? bytes : [.. bytes[..Start], .. original[Start..End], .. bytes[End..]];
    }

    /// <summary>Damage to a PNG would otherwise never get past its checksums.</summary>
    private static byte[] WithTrueChecksums(byte[] bytes)
    {
        const int Signature = 8, Frame = 12;
        for (int at = Signature; bytes is [0x89, ..] && at + Frame <= bytes.Length;)
        {
            int length = BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(at));
            if (length < 0 || length > bytes.Length - at - Frame)
            {
                break;
            }

            var chunk = new PngChunk(System.Text.Encoding.ASCII.GetString(bytes, at + 4, 4), bytes.AsMemory(at + 8, length));
            chunk.ToBytes().CopyTo(bytes, at);
            at += Frame + length;
        }

        return bytes;
    }

    private static byte[] Original(string kind)
    {
        using var picture = Image.LoadPixelData<Rgb24>([.. Enumerable.Range(0, 3 * 9 * 10).Select(i => (byte)(i * i / 9))], 10, 9);
        if (kind == "exif")
        {
            ExifProfile exif = picture.Metadata.ExifProfile = new();
            exif.SetValue(ExifTag.Make, "Acme");
            exif.SetValue(ExifTag.Orientation, (ushort)6);
            exif.SetValue(ExifTag.ExposureTime, new Rational(1, 250));
            exif.SetValue(ExifTag.GPSLatitude, [new(51, 1), new(30, 1), new(1234, 100)]);
        }

        IImageEncoder encoder = kind switch
        {
            "bmp" => new BmpEncoder(),
            "webp" => new WebpEncoder { FileFormat = WebpFileFormatType.Lossy },
            "lossless" => new WebpEncoder { FileFormat = WebpFileFormatType.Lossless },
            "interlaced" => new PngEncoder { InterlaceMethod = PngInterlaceMode.Adam7 },
            _ => new JpegEncoder(),
        };
        using var stream = new MemoryStream();
        picture.Save(stream, encoder);
        return stream.ToArray();
    }
}
