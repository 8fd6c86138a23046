using Restore.Formats;
using Restore.Formats.Pictures;
using Restore.Formats.Samples;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Jpeg;
using SixLabors.ImageSharp.Metadata.Profiles.Exif;
using SixLabors.ImageSharp.PixelFormats;

namespace Restore.App.Tests;

public sealed class ExifTests : FileTest
{
    private static readonly Rational[] Latitude = [new(51, 1), new(30, 1), new(1234, 100)];

    [Theory]
    [InlineData("a.jpg", "b.png", "c.jpg")]
    [InlineData("a.png", "b.tif", "c.png")]
    [InlineData("a.webp", "b.jpeg", "c.png")]
    public void TagsPassThroughEveryFormatAndThePictureIsTurnedOnce(string first, string second, string third)
    {
        using var picture = new Image<Rgb24>(24, 16, new Rgb24(200, 100, 50));
        ExifProfile exif = picture.Metadata.ExifProfile = new();
        exif.SetValue(ExifTag.Make, "Acme");
        exif.SetValue(ExifTag.Orientation, (ushort)6);
        exif.SetValue(ExifTag.ExposureTime, new Rational(1, 250));
        exif.SetValue(ExifTag.PixelXDimension, 24);
        exif.SetValue(ExifTag.GPSLatitude, Latitude);
        picture.Save(PathOf(first));

        using Image back = Image.Load(Convert(Convert(PathOf(first), second, SampleType.UInt8), third, SampleType.UInt8));
        ExifProfile kept = back.Metadata.ExifProfile;
        Assert.Equal(new Size(16, 24), back.Size());
        Assert.Equal(1, kept.GetValue(ExifTag.Orientation).Value);
        Assert.Equal(16, (int)kept.GetValue(ExifTag.PixelXDimension).Value);
        Assert.Equal("Acme", kept.GetValue(ExifTag.Make).Value);
        Assert.Equal(new Rational(1, 250), kept.GetValue(ExifTag.ExposureTime).Value);
        Assert.Equal(Latitude, kept.GetValue(ExifTag.GPSLatitude).Value);
    }

    [Fact]
    public void AThumbnailAndADamagedTagAreLeftOut()
    {
        byte[] block =
        [
            .. "MM\0*"u8, 0, 0, 0, 8,
            0, 2, 1, 15, 0, 2, 0, 0, 0, 4, .. "Acm\0"u8, 1, 16, 0, 2, 0, 0, 0, 9, 0, 0, 9, 9, 0, 0, 0, 38,
            0, 1, 2, 1, 0, 4, 0, 0, 0, 1, 0, 0, 0, 56, 0, 0, 0, 0,
            .. "old pixels"u8,
        ];
        byte[] plain = File.ReadAllBytes(Write("a.jpg", new(new(8, 8)), Ramp(64), SampleType.UInt8));
        string path = Save("b.jpg", [.. plain[..2], .. JpegSegments.OfExif(block), .. plain[2..]]);
        using (ImageReader reader = ImageFiles.Open(path))
        {
            Assert.Contains("EXIF data is damaged", Assert.Single(reader.Warnings));
        }

        using Image back = Image.Load(Convert(path, "c.png"));
        Assert.Equal("Acm", Assert.Single(back.Metadata.ExifProfile.Values).GetValue());
        Assert.Equal(-1, File.ReadAllBytes(PathOf("c.png")).AsSpan().IndexOf("old pixels"u8));
    }

    [Fact]
    public void AJpegKeepsFineColourAndAProfileOfSeveralSegments()
    {
        byte[] profile = Profile([.. "curv"u8, .. new byte[7], 1, 2, 51, .. new byte[70_000]]);
        float[] stripes = [.. Enumerable.Range(0, 3 * 256).Select(i => (i + i / 256) % 2 == 0 ? 200f : 60f)];
        var image = new ImageDescription(new(16, 16)) { Channels = 3, Metadata = new() { IccProfile = profile } };
        string path = Write("a.jpg", image, stripes, SampleType.UInt8);
        Assert.Equal(JpegColorType.YCbCrRatio444, Image.Identify(path).Metadata.GetJpegMetadata().ColorType);
        Assert.All(ValuesOf(path).Zip(stripes), pair => Assert.Equal(pair.Second, pair.First, 4f));
        Assert.Equal(profile, DescriptionOf(path).Metadata.IccProfile);
    }

    [Fact]
    public void WhatJpegCannotHoldIsRefused()
    {
        AssertRefused("only 8 bits", () => Write("a.jpg", new(new(4, 4)), Ramp(16)));
        AssertRefused("one grey or RGB plane", () => Write("a.jpg", new(new(2, 2, 4)), Ramp(16), SampleType.UInt8));
        AssertRefused("65500", () => Write("a.jpg", new(new(1, 65501)), Ramp(65501), SampleType.UInt8));
        AssertRefused("--type uint8", () => Convert(Write("a.png", new(new(4, 4)), Ramp(16), SampleType.UInt8), "a.jpg"));
        Assert.Equal(["a.png"], FileNames());
    }

    [Theory]
    [InlineData("tIME", "07E80506070809", false)]
    [InlineData("sRGB", "00", true)]
    [InlineData("gAMA", "0000B18F", true)]
    [InlineData("gAMA", "000186A0", false)]
    [InlineData("cICP", "010D0001", true)]
    [InlineData("cICP", "09100001", false)]
    public void APngSaysWhetherItIsSrgb(string chunk, string data, bool isSrgb)
    {
        var metadata = new ImageMetadata { PngChunks = [new(chunk, System.Convert.FromHexString(data))] };
        Assert.Equal(isSrgb, DescriptionOf(Write("a.png", new(new(2, 2)) { Metadata = metadata }, Ramp(4))).IsSrgb);
    }

    [Theory]
    [InlineData("a.tif", "63757276 00000000 00000001 0233", true)]
    [InlineData("a.tif", "63757276 00000000 00000003 0000 36CB FFFF", true)]
    [InlineData("a.tif", "70617261 00000000 00030000 00026666 0000F2A7 00000D59 000013D0 00000A5B", true)]
    [InlineData("a.tif", "63757276 00000000 00000001 01CD", false)]
    [InlineData("a.tif", "63757276 00000000 7FFFFFFF", false)]
    [InlineData("a.jpg", "63757276 00000000 00000001 01CD", true)]
    [InlineData("a.jpg", "63757276 00000000 00000000", false)]
    public void AProfilesCurveSaysSo(string name, string curve, bool isSrgb)
    {
        var metadata = new ImageMetadata { IccProfile = Profile(System.Convert.FromHexString(curve.Replace(" ", ""))) };
        var image = new ImageDescription(new(2, 2)) { Channels = 3, IsRgb = true, Metadata = metadata };
        Assert.Equal(isSrgb, DescriptionOf(Write(name, image, Ramp(12), SampleType.UInt8)).IsSrgb);
    }

    [Fact]
    public void APngFromAJpegSaysThatItIsSrgb() =>
        Assert.True(DescriptionOf(Convert(Write("a.jpg", new(new(8, 8)), Ramp(64), SampleType.UInt8), "b.png")).IsSrgb);

    private static byte[] Profile(byte[] curve) =>
    [
        .. PngChunk.Word((uint)(144 + curve.Length)), .. new byte[12], .. "RGB XYZ "u8, 7, 232, 0, 1, 0, 1, .. new byte[98],
        .. PngChunk.Word(1), .. "gTRC"u8, .. PngChunk.Word(144), .. PngChunk.Word((uint)curve.Length), .. curve,
    ];
}
