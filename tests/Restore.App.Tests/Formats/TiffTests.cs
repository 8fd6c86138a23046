using BitMiracle.LibTiff.Classic;
using Restore.Formats;
using Restore.Formats.Samples;
using Restore.Formats.Tiff;
using Tag = BitMiracle.LibTiff.Classic.TiffTag;
using TiffTag = Restore.Formats.Tiff.TiffTag;
using TiffType = Restore.Formats.Tiff.TiffType;

namespace Restore.App.Tests;

public sealed class TiffTests : FileTest
{
    internal const string Ome = """
        <OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><Image><Pixels DimensionOrder="XYZCT" SizeX="1" SizeY="1" SizeZ="3" SizeC="2" SizeT="1"
        PhysicalSizeX="0.13" PhysicalSizeY="0.13" PhysicalSizeZ="300" PhysicalSizeZUnit="nm"><Channel Name="DAPI"/><Channel Name="a&lt;b"/>
        <TiffData IFD="3" PlaneCount="3"/><TiffData IFD="0" FirstC="1" PlaneCount="3"/></Pixels></Image></OME>
        """;

    internal const string ImageJ = "ImageJ=1.54f\nimages=6\nchannels=2\nslices=3\nunit=\\u00B5m\nspacing=0.3\n";

    private static readonly byte[] SixPlanes = [0, 1, 2, 3, 4, 5];

    [Theory]
    [InlineData(Compression.NONE, "wb", false)]
    [InlineData(Compression.NONE, "w8", true)]
    [InlineData(Compression.PACKBITS, "wl", false)]
    [InlineData(Compression.LZW, "wb", false)]
    [InlineData(Compression.LZW, "wl", true)]
    [InlineData(Compression.ADOBE_DEFLATE, "wl", true)]
    public void ReadsRegionsOfWhatLibTiffWrites(Compression compression, string mode, bool tiled)
    {
        var random = new Random(1);
        ushort[] values = [.. Enumerable.Range(0, 2 * 70 * 90 * 3).Select(i => (ushort)(i % 900 < 300 ? 0 : random.Next(65536)))];
        var sample = new TiffSample(70, 90, 16, 3)
        {
            Compression = compression,
            Mode = mode,
            Tiled = tiled,
            Photometric = Photometric.RGB,

            // LibTiff.NET swaps bytes before it takes differences, so its big-endian predictor is wrong.
            Tags = compression is Compression.LZW or Compression.ADOBE_DEFLATE && mode != "wb" ? tiff => tiff.SetField(Tag.PREDICTOR, Predictor.HORIZONTAL) : null,
        };
        using ImageReader reader = ImageFiles.Open(sample.Save(PathOf("a.tif"), BytesOf(values)));

        Assert.True(reader.Description.IsRgb);
        foreach (int channel in new[] { 2, 0 })
        {
            var expected = new Volume(new Shape(2, 70, 90), [.. values.Where((_, i) => i % 3 == channel).Select(value => (float)value)]);
            var region = new Region(0, 5, 13, new Shape(2, 65, 60));
            Assert.Equal(expected.Crop(region).Pixels, reader.Read(0, channel, region).Pixels);
        }
    }

    [Theory]
    [InlineData(1, Photometric.MINISWHITE, new byte[] { 0b1000_0000 }, 0, 255, 255)]
    [InlineData(4, Photometric.MINISBLACK, new byte[] { 0x1F }, 17, 255, 255)]
    [InlineData(12, Photometric.MINISBLACK, new byte[] { 0x12, 0x3A, 0xBC }, 0x123, 0xABC, 4095)]
    [InlineData(16, Photometric.MINISWHITE, new byte[] { 1, 1, 0, 0 }, 65535 - 257, 65535, 65535)]
    public void UnpacksAndInverts(int bits, Photometric photometric, byte[] row, float first, float second, double top)
    {
        string path = new TiffSample(1, 2, bits) { Photometric = photometric }.Save(PathOf("a.tif"), row);
        Assert.Equal([first, second], ValuesOf(path));
        Assert.Equal(top, DescriptionOf(path).Saturation);
    }

    [Fact]
    public void PalettesGiveRgb()
    {
        short[] red = [0x1100, 0x2200], green = [0x3300, 0x4400], blue = [0x5500, 0x6600];
        var sample = new TiffSample(1, 2, 1) { Photometric = Photometric.PALETTE, Tags = tiff => tiff.SetField(Tag.COLORMAP, red, green, blue) };
        Assert.Equal([0x22, 0x11, 0x44, 0x33, 0x66, 0x55], ValuesOf(sample.Save(PathOf("a.tif"), [0x80])));
    }

    [Fact]
    public void DecodesJpeg()
    {
        byte[] ramp = [.. Enumerable.Range(0, 32 * 32).Select(i => (byte)(4 * (i % 32) + i / 32))];
        float[] values = ValuesOf(new TiffSample(32, 32) { Compression = Compression.JPEG }.Save(PathOf("a.tif"), ramp));
        Assert.All(values.Zip(ramp), pair => Assert.Equal(pair.Second, pair.First, 4f));
    }

    [Fact]
    public void UndoesTheFloatingPointPredictor()
    {
        // 1 and 2 are 3F800000 and 40000000: bytes by significance 3F 40 80 00 00 00 00 00, then differenced.
        using var packed = new MemoryStream();
        using (var deflate = new System.IO.Compression.ZLibStream(packed, System.IO.Compression.CompressionLevel.Fastest))
        {
            deflate.Write([0x3F, 0x01, 0x40, 0x80, 0, 0, 0, 0]);
        }

        Assert.Equal([1f, 2f], ValuesOf(OneStrip(packed.ToArray(), compression: 8, TiffField.Of(TiffTag.Predictor, TiffType.Short, 3))));
    }

    [Fact]
    public void NamesACompressionThatItLacks() => AssertRefused("LZMA", () => ValuesOf(OneStrip(new byte[8], compression: 34925)));

    [Fact]
    public void ReadsAHyperstackWithOneDirectory()
    {
        TiffField description = TiffField.Of(TiffTag.Description, "ImageJ=1\nimages=2\nslices=2\n");
        Assert.Equal(Ramp(4), ValuesOf(OneStrip(BytesOf(Ramp(4)), compression: 1, description)));
        AssertRefused("truncated", () => ValuesOf(OneStrip(BytesOf(Ramp(3)), compression: 1, description)));
    }

    [Fact]
    public void KeepsGeoreferencingAndNoData()
    {
        var scale = new TiffField(TiffTag.ModelPixelScale, TiffType.Double, BytesOf(10.0, 10, 0));
        string input = OneStrip(BytesOf(-9999f, 5), compression: 1, scale, TiffField.Of(TiffTag.GdalNoData, "-9999"));
        Assert.Equal([float.NaN, 5], ValuesOf(input));
        foreach (SampleType type in new[] { SampleType.Float32, SampleType.UInt8 })
        {
            string output = Write("out.tif", DescriptionOf(input), ValuesOf(input), type);
            Assert.Equal([float.NaN, 5], ValuesOf(output));
            Assert.Equal(scale.Bytes, Assert.Single(DescriptionOf(output).Metadata.TiffFields).Bytes);
        }
    }

    [Theory]
    [InlineData(ImageJ, null, "CZYX", new float[] { 0, 2, 4, 1, 3, 5 })]
    [InlineData(ImageJ, "TZYX", "TZYX", new float[] { 0, 1, 2, 3, 4, 5 })]
    [InlineData(Ome, null, "CZYX", new float[] { 3, 4, 5, 0, 1, 2 })]
    [InlineData("{\"shape\": [3, 2, 1, 1], \"axes\": \"ZTYX\"}", null, "TZYX", new float[] { 0, 2, 4, 1, 3, 5 })]
    [InlineData("a note", null, "ZYX", new float[] { 0, 1, 2, 3, 4, 5 })]
    [InlineData("a note", "CYX", "CYX", new float[] { 0, 1, 2, 3, 4, 5 })]
    [InlineData("ImageJ=1\nslices=9", "ZYX", "ZYX", new float[] { 0, 1, 2, 3, 4, 5 })]
    public void SortsPagesAsTheDescriptionSays(string description, string? named, string axes, float[] expected)
    {
        string path = new TiffSample(1, 1) { Description = description }.Save(PathOf("a.tif"), SixPlanes);
        Assert.Equal(axes, DescriptionOf(path, new ReadOptions(named)).Axes);
        Assert.Equal(expected, ValuesOf(path, new ReadOptions(named)));
    }

    [Fact]
    public void ReadsOmeNamesAndUnits()
    {
        ImageDescription image = DescriptionOf(new TiffSample(1, 1) { Description = Ome }.Save(PathOf("a.tif"), SixPlanes));
        Assert.Equal(["DAPI", "a<b"], image.ChannelNames);
        Assert.Equal(new VoxelSize(300, 130, 130), image.Voxel);
    }

    [Fact]
    public void RefusesEntitiesAndDeepXml()
    {
        string entity = "<!DOCTYPE OME [<!ENTITY a \"b\">]>" + Ome.Replace("DAPI", "&a;");
        string deep = $"<OME>{string.Concat(Enumerable.Repeat("<a>", 100))}{string.Concat(Enumerable.Repeat("</a>", 100))}</OME>";
        AssertRefused("DTD", () => ValuesOf(new TiffSample(1, 1) { Description = entity }.Save(PathOf("a.tif"), SixPlanes)));
        AssertRefused("limit", () => ValuesOf(new TiffSample(1, 1) { Description = deep }.Save(PathOf("b.tif"), SixPlanes)));
    }

    [Theory]
    [InlineData(uint.MaxValue, 42)]
    [InlineData(1000, 43)]
    public void LibTiffReadsWhatWeWrite(long classicLimit, byte version)
    {
        var image = new ImageDescription(new Shape(5, 4, 6));
        using (var writer = new TiffWriter(PathOf("a.tif"), image, image.Encoding, ome: false) { ClassicLimit = classicLimit })
        {
            writer.Write(0, 0, new Volume(image.Shape, Ramp(120)));
            writer.Commit();
        }

        using Tiff tiff = Tiff.Open(PathOf("a.tif"), "r");
        byte[] last = new byte[24 * 4];
        Assert.True(tiff.SetDirectory(4));
        tiff.ReadEncodedStrip(0, last, 0, last.Length);
        Assert.Equal(BytesOf(Ramp(120)[96..]), last);
        Assert.Equal(version, File.ReadAllBytes(PathOf("a.tif"))[2]);
    }

    [Fact]
    public void TagsAreWrittenInAscendingOrder()
    {
        TiffTag[] tags = [TiffTag.SampleFormat, TiffTag.GdalNoData, TiffTag.Width, TiffTag.BitsPerSample];
        byte[] directory = new TiffDirectoryWriter(big: false).Directory([.. tags.Select(tag => TiffField.Of(tag, TiffType.Short, 1))], 8, last: true);
        Assert.Equal([256, 258, 339, 42113], tags.Select((_, entry) => (int)BitConverter.ToUInt16(directory, 2 + 12 * entry)));
    }

    [Fact]
    public void ReadsZstandard()
    {
        using var compressor = new ZstdSharp.Compressor();
        Assert.Equal([1f, 2f], ValuesOf(OneStrip(compressor.Wrap(BytesOf(1f, 2f)).ToArray(), compression: 50000)));
        AssertRefused("damaged", () => ValuesOf(OneStrip(new byte[16], compression: 50000)));
    }

    [Fact]
    public void AnImageJTableOnlyTintsAndIsKept()
    {
        string path = new TiffSample(1, 2) { Photometric = Photometric.MINISWHITE, Description = "ImageJ=1\n" }.Save(PathOf("a.tif"), [3, 4]);
        string output = Convert(path, "out.tif", SampleType.Float32);
        byte[] table = Assert.Single(DescriptionOf(output).Metadata.Tints);
        Assert.Equal([3f, 4f], ValuesOf(output));
        Assert.Equal([255, 254], table[..2]);
    }

    [Fact]
    public void AMissingSpacingIsOneUnlessWeLeftItOut()
    {
        string path = new TiffSample(1, 1) { Description = "ImageJ=1\nslices=6\nunit=um\n" }.Save(PathOf("a.tif"), SixPlanes);
        ImageDescription image = DescriptionOf(path);
        Assert.Equal(1, image.Calibration!.Z);
        Assert.Null(DescriptionOf(Write("out.tif", image with { Calibration = new(null, 1, 1, "um") }, Ramp(6))).Calibration!.Z);
    }

    [Theory]
    [InlineData(40, 4)]
    [InlineData(255, 3)]
    public void TifffilesFourthSampleIsAlphaOnlyIfItIsOpaque(byte fourth, int channels)
    {
        short[] alpha = [2];
        var sample = new TiffSample(1, 1, 8, 4)
        {
            Photometric = Photometric.RGB,
            Description = "{\"shape\": [1, 1, 4]}",
            Tags = tiff => tiff.SetField(Tag.EXTRASAMPLES, 1, alpha),
        };
        Assert.Equal(channels, DescriptionOf(sample.Save(PathOf("a.tif"), [1, 2, 3, fourth])).Channels);
    }

    [Fact]
    public void SortsScanImagesPagesAndDropsTheFlyback()
    {
        const string Header = "SI.hChannels.channelSave = [1;3]\nSI.hStackManager.actualNumSlices = 2\n"
            + "SI.hStackManager.numFramesPerVolume = 2\nSI.hStackManager.numFramesPerVolumeWithFlyback = 3\n";
        string path = new TiffSample(1, 1) { Description = Header }.Save(PathOf("a.tif"), [.. Ramp(12).Select(page => (byte)page)]);
        Assert.Equal("TCZYX", DescriptionOf(path).Axes);
        Assert.Equal([0f, 2, 1, 3, 6, 8, 7, 9], ValuesOf(path));
    }

    [Fact]
    public void PlanesGiveEachColourAPage()
    {
        using ImageReader reader = ImageFiles.Open(new TiffSample(1, 1, 8, 3) { Photometric = Photometric.RGB }.Save(PathOf("a.tif"), [1, 2, 3]));
        var floats = new WriteOptions(SampleType.Float32);
        Assert.Contains("--planes", Assert.Single(Conversion.Copy(reader, PathOf("b.tif"), floats, CancellationToken.None)));
        Assert.Empty(Conversion.Copy(reader, PathOf("c.tif"), floats with { Planes = true }, CancellationToken.None));
        using Tiff tiff = Tiff.Open(PathOf("c.tif"), "r");
        Assert.Equal(3, tiff.NumberOfDirectories());
        Assert.Equal([1f, 2f, 3f], ValuesOf(PathOf("c.tif")));
    }

    [Fact]
    public void AGeoTiffsTransparentPixelsHaveNoDataInFloats()
    {
        short[] alpha = [2];
        var sample = new TiffSample(1, 2, 8, 2) { Tags = tiff => tiff.SetField(Tag.EXTRASAMPLES, 1, alpha) };
        ImageDescription image = DescriptionOf(sample.Save(PathOf("a.tif"), [7, 0, 8, 255]));
        string output = Write("out.tif", image with { Metadata = image.Metadata with { IsGeoreferenced = true } }, [7, 8]);
        using ImageReader reader = ImageFiles.Open(output);
        Assert.Equal([float.NaN, 8], reader.Read(0, 0).Pixels);
        Assert.Equal([0f, 255], reader.Read(0, 1).Pixels);
    }

    // A page of 1 x 2 floats, with its directory before its pixels.
    private string OneStrip(byte[] strip, int compression, params TiffField[] more)
    {
        const int Start = 512;
        var writer = new TiffDirectoryWriter(big: false);
        (TiffTag Tag, int Value)[] numbers =
        [
            (TiffTag.Width, 2), (TiffTag.Height, 1), (TiffTag.BitsPerSample, 32), (TiffTag.SampleFormat, 3),
            (TiffTag.Compression, compression), (TiffTag.StripOffsets, Start), (TiffTag.StripByteCounts, strip.Length),
        ];
        byte[] head = [.. writer.Header(8), .. writer.Directory([.. numbers.Select(n => TiffField.Of(n.Tag, TiffType.Long, n.Value)), .. more], 8, last: true)];
        return Save("strip.tif", [.. head, .. new byte[Start - head.Length], .. strip]);
    }
}
