using Restore.Formats.Photographs;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Pictures;

/// <summary>PNG, JPEG, BMP and WebP, which are decoded whole.</summary>
internal sealed class PictureReader : ImageReader
{
    private readonly PictureHeader header;
    private readonly byte[] pixels;

    public PictureReader(InputFile file, PictureKind kind, ReadOptions options) : base(file)
    {
        Format = kind == PictureKind.Webp ? "WebP" : kind.ToString().ToUpperInvariant();
        byte[] bytes = file.Length <= Limits.PictureBytes
            ? new byte[file.Length]
            : throw new NotSupportedException($"it is over the limit of 2 GB for {Format}. Export it as TIFF");
        file.Read(0, bytes);
        PngFile? png = kind == PictureKind.Png ? new PngFile(bytes) : null;
        header = png?.ReadHeader() ?? kind switch
        {
            PictureKind.Jpeg => PictureHeader.OfJpeg(bytes),
            PictureKind.Bmp => PictureHeader.OfBmp(bytes),
            _ => PictureHeader.OfWebp(bytes),
        };
        DecodedPicture picture = png?.Decode(header) ?? PictureCodec.For(header.Samples, header.Type).Decode(kind, bytes);
        pixels = picture.Samples;

        bool isRgb = header.Samples >= 3;
        bool hasAlpha = header.Samples % 2 == 0 && !(header.MayLackAlpha && IsOpaque());
        if (options.Axes?.ToUpperInvariant() is not null and var axes && axes is not ("YX" or "CYX" or "YXC"))
        {
            throw new NotSupportedException($"a {Format} has the axes {(isRgb ? "YXC" : "YX")}, which --axes {axes} contradicts. Leave it out");
        }

        ImageMetadata metadata = png?.ReadMetadata() ?? MetadataOf(kind, bytes, picture.IccProfile);
        ExifData? exif = new ExifReader(Warn).OfBlock(png is null ? ExifOf(kind, bytes) : png.Exif);
        Description = new ImageDescription(picture.Shape)
        {
            Channels = isRgb ? 3 : 1,
            IsRgb = isRgb,
            Encoding = new SampleEncoding(header.Type),
            Saturation = header.Type.Greatest(),
            Calibration = png?.Calibration,
            Metadata = metadata with
            {
                // The pixels outlive the file, so this reader can serve alpha even after it is disposed.
                Alpha = hasAlpha ? () => this : null,
                Exif = picture.WasTurned ? exif?.TurnedUpright(picture.Shape) : exif,
            },
        };
        if (png is { IsAnimated: true })
        {
            Warn("it is animated, and only its first picture is read.");
        }
    }

    public override ImageDescription Description { get; }

    public override string Format { get; }

    public override bool ReadsAnyRegionQuickly => true;

    protected override void Fill(int time, int channel, Region region, Span<byte> destination)
    {
        int size = header.Type.Size();
        int width = region.Size.Width;
        for (int y = 0; y < region.Size.Height; y++)
        {
            int first = ((region.Y + y) * Description.Shape.Width + region.X) * header.Samples + channel;
            SampleBytes.Copy(pixels.AsSpan(first * size), header.Samples, destination[(y * width * size)..], 1, width, size);
        }
    }

    private static ImageMetadata MetadataOf(PictureKind kind, byte[] file, byte[]? profile) => new()
    {
        IccProfile = profile is { Length: > 20 } && !profile.AsSpan(16).StartsWith("CMYK"u8) ? profile : null,
        IsSrgbByCustom = kind is PictureKind.Jpeg or PictureKind.Webp,
        Provenance = kind == PictureKind.Jpeg ? JpegSegments.ProvenanceOf(file) : null,
    };

    private static ReadOnlySpan<byte> ExifOf(PictureKind kind, byte[] file) => kind switch
    {
        PictureKind.Jpeg => JpegSegments.ExifOf(file),
        PictureKind.Webp => WebpChunks.Find(file, "EXIF"u8),
        _ => [],
    };

    private bool IsOpaque()
    {
        for (int at = 3; at < pixels.Length; at += 4)
        {
            if (pixels[at] != byte.MaxValue)
            {
                return false;
            }
        }

        return true;
    }
}
