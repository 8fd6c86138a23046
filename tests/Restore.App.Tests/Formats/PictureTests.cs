using Restore.Formats;
using Restore.Formats.Pictures;
using Restore.Formats.Samples;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Webp;
using SixLabors.ImageSharp.Metadata.Profiles.Exif;
using SixLabors.ImageSharp.PixelFormats;

namespace Restore.App.Tests;

public sealed class PictureTests : FileTest
{
    [Theory]
    [InlineData("a.png")]
    [InlineData("a.bmp")]
    [InlineData("a.webp")]
    [InlineData("a.jpg")]
    public void ReadsColoursAndRefusesACutFile(string name)
    {
        using var picture = new Image<Rgb24>(40, 24, new Rgb24(200, 100, 50));
        picture.Save(PathOf(name), name == "a.webp" ? new WebpEncoder { FileFormat = WebpFileFormatType.Lossless } : Configuration.Default.ImageFormatsManager.FindEncoder(
            Configuration.Default.ImageFormatsManager.FindFormatByFileExtension(Path.GetExtension(name))));

        Assert.All(ValuesOf(PathOf(name)).Index(), pixel => Assert.Equal(200 >> pixel.Index / 960, pixel.Item, name == "a.jpg" ? 2f : 0f));
        Assert.Null(DescriptionOf(PathOf(name)).Metadata.Alpha);
        AssertRefused("truncated", () => ValuesOf(Save("cut", File.ReadAllBytes(PathOf(name))[..^5])));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 3)]
    [InlineData(19, 2)]
    [InlineData(9, 4)]
    [InlineData(3, 5)]
    public void ReadsANarrowInterlacedPng(int height, int width)
    {
        using var packed = new MemoryStream();
        using (var deflate = new System.IO.Compression.ZLibStream(packed, System.IO.Compression.CompressionLevel.Optimal, leaveOpen: true))
        {
            // Adam7, as the specification draws it.
            string[] passes = ["16462646", "77777777", "56565656", "77777777", "36463646", "77777777", "56565656", "77777777"];
            foreach ((char pass, int y) in "1234567".SelectMany(pass => Enumerable.Range(0, height).Select(y => (pass, y))))
            {
                byte[] row = [.. Enumerable.Range(0, width).Where(x => passes[y % 8][x % 8] == pass).Select(x => (byte)(y * width + x))];
                deflate.Write(row.Length > 0 ? [0, .. row] : []);
            }
        }

        byte[] head = [.. PngChunk.Word((uint)width), .. PngChunk.Word((uint)height), 8, 0, 0, 0, 1];
        PngChunk[] chunks = [new("IHDR", head), new("IDAT", packed.ToArray()), new("IEND", default)];
        Assert.Equal(Ramp(height * width), ValuesOf(Save("a.png", [0x89, .. "PNG\r\n\x1a\n"u8, .. chunks.SelectMany(chunk => chunk.ToBytes())])));
    }

    [Fact]
    public void TurnsAJpegUpright()
    {
        using var picture = new Image<L8>(16, 8);
        picture[0, 0] = new L8(255);
        picture.Metadata.ExifProfile = new ExifProfile();
        picture.Metadata.ExifProfile.SetValue(ExifTag.Orientation, (ushort)6);
        picture.SaveAsJpeg(PathOf("a.jpg"));

        float[] values = ValuesOf(PathOf("a.jpg"));
        Assert.Equal(new Shape(16, 8), DescriptionOf(PathOf("a.jpg")).Shape);
        Assert.Equal(7, Array.IndexOf(values, values.Max()));
    }

    [Fact]
    public void CarriesAlphaAndTheProfileThroughAFloatTiff()
    {
        using var picture = new Image<Rgba64>(3, 2, new Rgba64(1, 300, 65535, 12345));
        picture.SaveAsPng(PathOf("a.png"));
        ImageDescription image = DescriptionOf(PathOf("a.png"));
        byte[] profile = [.. new byte[16], .. "RGB and so on"u8];
        string tiff = Write("b.tif", image with { Metadata = image.Metadata with { IccProfile = profile } }, ValuesOf(PathOf("a.png")));

        using Image<Rgba64> back = Image.Load<Rgba64>(Convert(tiff, "c.png"));
        Assert.Equal(picture[2, 1], back[2, 1]);
        Assert.Equal(profile, DescriptionOf(PathOf("c.png")).Metadata.IccProfile);
    }

    [Theory]
    [InlineData(2_000_000, "limit")]
    [InlineData(20_000, "truncated")]
    public void RefusesAPngThatClaimsMoreThanItHolds(uint side, string naming)
    {
        byte[] png = File.ReadAllBytes(Write("a.png", new ImageDescription(new Shape(2, 2)), Ramp(4), SampleType.UInt8));
        byte[] header = new PngChunk("IHDR", (byte[])[.. PngChunk.Word(side), .. PngChunk.Word(side), 8, 0, 0, 0, 0]).ToBytes();
        AssertRefused(naming, () => ValuesOf(Save("b.png", [.. png[..8], .. header, .. png[PngChunk.HeadBytes..]])));
    }
}
