using Restore.Formats.Photographs;
using Restore.Formats.Samples;

namespace Restore.Formats.Pictures;

internal sealed class JpegWriter(string path, ImageDescription description, SampleEncoding encoding)
    : PictureWriter(path, description, encoding)
{
    /// <summary>The format allows 65,535, but libjpeg, on which most programs rest, reads no more than this.</summary>
    public const int LongestSide = 65_500;

    protected override void Finish()
    {
        using var encoded = new MemoryStream();
        PictureCodec.For(Samples, Encoding.Type).EncodeJpeg(Description.Shape, Pixels, encoded);
        ReadOnlySpan<byte> plain = encoded.GetBuffer().AsSpan(0, (int)encoded.Length);
        WriteWith(plain, JpegSegments.HeadBytes(plain), [.. Exif(), .. Profile(), .. JpegSegments.OfProvenance(Provenance)]);
    }

    private static bool Fits(byte[] block) => ExifReader.Label.Length + block.Length <= JpegSegments.MostBytes;

    private byte[] Exif()
    {
        if (Description.Metadata.Exif is not { } exif)
        {
            return [];
        }

        byte[] block = exif.ToBlock();
        if (!Fits(block))
        {
            block = exif.WithoutMakerNote().ToBlock();
            string lost = Fits(block) ? "the maker's note" : "all of it";
            Warn($"JPEG holds only 64 KB of EXIF data, so {lost} was left out. PNG and TIFF keep it.");
        }

        return Fits(block) ? JpegSegments.OfExif(block) : [];
    }

    private byte[] Profile()
    {
        byte[] profile = Description.FittingProfile ?? [];
        if (profile.Length > JpegSegments.MostProfileBytes)
        {
            Warn("its colour profile is too large for JPEG, and was left out. PNG and TIFF keep it.");
            return [];
        }

        return JpegSegments.OfProfile(profile);
    }
}
