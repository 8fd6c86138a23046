using Restore.Formats.Samples;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.Metadata.Profiles.Exif;
using SixLabors.ImageSharp.PixelFormats;
using SixLabors.ImageSharp.Processing;

namespace Restore.Formats.Pictures;

/// <summary>Interleaved samples, in the machine's byte order, with what the decoder found beside them.</summary>
internal sealed record DecodedPicture(Shape Shape, byte[] Samples, byte[]? IccProfile, bool WasTurned = false);

/// <summary>All use of ImageSharp. Each pixel type matches the stored samples, so none is converted.</summary>
internal abstract class PictureCodec
{
    private const int JpegQuality = 97;

    // No format is registered: only the decoder that we name ever sees a file.
    private static readonly Configuration Bare = new();

    public static PictureCodec For(int samples, SampleType type) => (samples, type == SampleType.UInt16) switch
    {
        (1, false) => new Of<L8>(PngColorType.Grayscale, PngBitDepth.Bit8),
        (1, true) => new Of<L16>(PngColorType.Grayscale, PngBitDepth.Bit16),
        (2, false) => new Of<La16>(PngColorType.GrayscaleWithAlpha, PngBitDepth.Bit8),
        (2, true) => new Of<La32>(PngColorType.GrayscaleWithAlpha, PngBitDepth.Bit16),
        (3, false) => new Of<Rgb24>(PngColorType.Rgb, PngBitDepth.Bit8),
        (3, true) => new Of<Rgb48>(PngColorType.Rgb, PngBitDepth.Bit16),
        (_, false) => new Of<Rgba32>(PngColorType.RgbWithAlpha, PngBitDepth.Bit8),
        (_, true) => new Of<Rgba64>(PngColorType.RgbWithAlpha, PngBitDepth.Bit16),
    };

    /// <summary>Decodes, and turns the picture as its EXIF orientation says.</summary>
    public DecodedPicture Decode(PictureKind kind, byte[] file)
    {
        try
        {
            IImageDecoder decoder = kind switch
            {
                PictureKind.Png => new PngDecoder(),
                PictureKind.Jpeg => new JpegDecoder(),
                PictureKind.Bmp => new BmpDecoder { RleSkippedPixelHandling = RleSkippedPixelHandling.FirstColorOfPalette },
                _ => new WebpDecoder(),
            };
            return Decode(decoder, new MemoryStream(file));
        }
        catch (Exception error) when (error is not (OutOfMemoryException or NotSupportedException))
        {
            throw new InvalidDataException(error is ImageFormatException ? error.Message : "its pixels do not decode", error);
        }
        finally
        {
            Bare.MemoryAllocator.ReleaseRetainedResources();
        }
    }

    /// <summary>Writes a PNG that has no optional chunks.</summary>
    public abstract void EncodePng(Shape shape, byte[] samples, Stream destination);

    /// <summary>Writes a JPEG that has no metadata, and colours as fine as its brightness.</summary>
    public abstract void EncodeJpeg(Shape shape, byte[] samples, Stream destination);

    protected abstract DecodedPicture Decode(IImageDecoder decoder, Stream file);

    private sealed class Of<TPixel>(PngColorType colours, PngBitDepth depth) : PictureCodec
        where TPixel : unmanaged, IPixel<TPixel>
    {
        public override void EncodePng(Shape shape, byte[] samples, Stream destination)
        {
            using Image<TPixel> image = Image.WrapMemory<TPixel>(Bare, samples.AsMemory(), shape.Width, shape.Height);
            var encoder = new PngEncoder
            {
                ColorType = colours,
                BitDepth = depth,
                ChunkFilter = PngChunkFilter.ExcludeAll,
                FilterMethod = PngFilterMethod.Paeth,
                CompressionLevel = PngCompressionLevel.Level2,
            };
            encoder.Encode(image, destination);
        }

        public override void EncodeJpeg(Shape shape, byte[] samples, Stream destination)
        {
            using Image<TPixel> image = Image.WrapMemory<TPixel>(Bare, samples.AsMemory(), shape.Width, shape.Height);
            JpegColorType kind = colours == PngColorType.Grayscale ? JpegColorType.Luminance : JpegColorType.YCbCrRatio444;
            new JpegEncoder { Quality = JpegQuality, ColorType = kind }.Encode(image, destination);
        }

        protected override DecodedPicture Decode(IImageDecoder decoder, Stream file)
        {
            using Image<TPixel> image = decoder.Decode<TPixel>(Bare, file, CancellationToken.None);
            bool turns = image.Metadata.ExifProfile?.GetValue(ExifTag.Orientation)?.Value > 1;
            if (turns)
            {
                image.Mutate(Bare, picture => picture.AutoOrient());
            }

            byte[] samples = new byte[image.Height * image.Width * (image.PixelType.BitsPerPixel / 8)];
            image.CopyPixelDataTo(samples);
            return new DecodedPicture(new Shape(image.Height, image.Width), samples, image.Metadata.IccProfile?.ToByteArray(), turns);
        }
    }
}
