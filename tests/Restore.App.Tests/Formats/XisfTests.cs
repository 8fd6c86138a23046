using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using K4os.Compression.LZ4;
using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Tests;

public sealed class XisfTests : FileTest
{
    private const string Grey = "geometry='20:30:1' sampleFormat='UInt16'";

    private static readonly ushort[] Counts = [.. Enumerable.Range(0, 600).Select(i => (ushort)(i / 7 * 300))];
    private static readonly float[] Values = [.. Counts.Select(count => (float)count)];

    [Theory]
    [InlineData("zlib", false, 1)]
    [InlineData("zlib", true, 3)]
    [InlineData("lz4", false, 2)]
    [InlineData("lz4hc", true, 1)]
    [InlineData("zstd", true, 4)]
    public void EachCodecUnpacks(string codec, bool shuffled, int parts) =>
        Assert.Equal(Values, ValuesOf(Save("a.xisf", Compressed(codec, shuffled, parts))));

    [Fact]
    public void ASubBlockThatWouldNotShrinkIsStoredAsItIs()
    {
        byte[] bytes = BytesOf(Counts), first = Pack("zstd", bytes[..1000]);
        string storage = $"compression='zstd:1200' subblocks='{first.Length},1000:200,200'";
        Assert.Equal(Values, ValuesOf(Save("a.xisf", Attached($"{Grey} {storage}", [.. first, .. bytes[1000..]]))));
    }

    [Fact]
    public void NormalBigEndianColoursAreReadByRegion()
    {
        byte[] data = [.. Counts.SelectMany(count => new[] { (byte)(count >> 8), (byte)count })];
        string path = Save("a.xisf", Attached("geometry='20:10:3' sampleFormat='UInt16' colorSpace='RGB' pixelStorage='Normal' byteOrder='big'", data));
        using ImageReader reader = ImageFiles.Open(path);
        Assert.True(reader.Description.IsRgb);
        Assert.Equal([Values[3 * 85 + 2], Values[3 * 86 + 2]], reader.Read(0, 2, new Region(0, 4, 5, new Shape(1, 2))).Pixels);
    }

    [Fact]
    public void InlineAndEmbeddedImagesAreSeries()
    {
        string packed = System.Convert.ToBase64String(Pack("zlib", BytesOf(Counts)), Base64FormattingOptions.InsertLineBreaks);
        string path = Save("a.xisf", Unit(
            "<Image geometry='2:1:2:1' sampleFormat='UInt8' location='inline:hex'>0102 0aff</Image>"
            + $"<Image {Grey} location='embedded'><Data encoding='base64' compression='zlib:1200'>{packed}</Data></Image>"));
        Assert.Equal([1, 2, 10, 255], ValuesOf(path));
        Assert.Equal(new Shape(2, 1, 2), DescriptionOf(path).Shape);
        Assert.Equal(Values, ValuesOf(path, new() { Series = 2 }));
    }

    [Fact]
    public void AFourthChannelIsAlpha()
    {
        string path = Save("a.xisf", Attached("geometry='15:10:4' sampleFormat='UInt16' colorSpace='RGB'", BytesOf(Counts)));
        Assert.Equal(Values[..450], ValuesOf(path));
        using ImageReader copy = ImageFiles.Open(Convert(path, "a.tif"));
        Assert.Equal(Values[450..], copy.Read(0, 3).Pixels);
    }

    [Fact]
    public void KeywordsAndTheFilterReachAFitsOutput()
    {
        const string Children = """
            <FITSKeyword name="OBJECT" value="'Barnard''s'" comment="target"/><FITSKeyword name="EGAIN" value="2.5e-1"/>
            <FITSKeyword name="INSTRUME" value="ASI 2600/MC"/><FITSKeyword name="BZERO" value="32768"/>
            <FITSKeyword name="XBAYROFF" value="1"/><FITSKeyword name="HISTORY" value="" comment="stacked"/>
            <ColorFilterArray pattern="GRBG" width="2" height="2"/>
            """;
        string path = Save("a.xisf", Attached(Grey, BytesOf(Counts), Children));
        Assert.Equal(PathOf("a.restored.fits"), ImageNames.Beside(path));
        var cards = new FitsCards(DescriptionOf(Convert(path, "a.fits")).Metadata.Fits!.Cards);
        Assert.Equal(("Barnard's", 0.25, "ASI 2600/MC"), (cards.Text("OBJECT"), cards.Number("EGAIN"), cards.Text("INSTRUME")));
        Assert.StartsWith("HISTORY stacked", cards.Find("HISTORY")!.Line);
        Assert.Equal("GRBG", FitsBayer.Pattern(cards, 30));
        Assert.Equal(Values, ValuesOf(PathOf("a.fits")));
    }

    [Theory]
    [InlineData("location='path(@header_dir/a.xisb):0x1'", "external block")]
    [InlineData("location='attachment:0:100' compression='brotli:1200'", "brotli")]
    [InlineData("location='attachment:0:100'", "geometry")]
    [InlineData("location='attachment:900:1200'", "truncated")]
    [InlineData("location='attachment:0:100' compression='zlib:1200' checksum='sha-1:00'", "checksum")]
    public void WhatCannotBeReadIsRefusedByName(string storage, string naming) =>
        AssertRefused(naming, () => ValuesOf(Save("a.xisf", Unit($"<Image {Grey} {storage}/>"))));

    [Fact]
    public void ATrueChecksumPasses()
    {
        byte[] packed = Pack("lz4", BytesOf(Counts));
        string sum = System.Convert.ToHexStringLower(SHA256.HashData(packed));
        Assert.Equal(Values, ValuesOf(Save("a.xisf", Attached($"{Grey} compression='lz4:1200' checksum='sha-256:{sum}'", packed))));
    }

    [Theory]
    [InlineData("lz4")]
    [InlineData("zstd")]
    public void ADamagedFileEndsInAResultOrACleanError(string codec) =>
        Assert.True(Mutants.AssertSurvived(Compressed(codec, shuffled: true, parts: 2), bytes => ValuesOf(Save("mutant", bytes))).Refused > 50);

    private static byte[] Compressed(string codec, bool shuffled, int parts)
    {
        byte[] bytes = shuffled ? [.. Counts.Select(count => (byte)count), .. Counts.Select(count => (byte)(count >> 8))] : BytesOf(Counts);
        byte[][] packed = [.. bytes.Chunk(bytes.Length / parts).Select(part => Pack(codec, part))];
        string subBlocks = parts == 1 ? "" : $"subblocks='{string.Join(':', packed.Select(part => $"{part.Length},{bytes.Length / parts}"))}'";
        return Attached($"{Grey} compression='{codec}{(shuffled ? "+sh:1200:2" : ":1200")}' {subBlocks}", [.. packed.SelectMany(part => part)]);
    }

    private static byte[] Pack(string codec, byte[] bytes)
    {
        if (codec.StartsWith("lz4", StringComparison.Ordinal))
        {
            byte[] room = new byte[LZ4Codec.MaximumOutputSize(bytes.Length)];
            return room[..LZ4Codec.Encode(bytes, room)];
        }

        using var packed = new MemoryStream();
        using (Stream packer = codec == "zlib" ? new ZLibStream(packed, CompressionLevel.Optimal) : new ZstdSharp.CompressionStream(packed))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }

    private static byte[] Attached(string attributes, byte[] data, string children = "")
    {
        const int Start = 1024;
        byte[] header = Unit($"<Image {attributes} location='attachment:{Start}:{data.Length}'>{children}</Image>");
        return [.. header, .. new byte[Start - header.Length], .. data];
    }

    private static byte[] Unit(string images)
    {
        byte[] header = Encoding.UTF8.GetBytes($"<xisf version='1.0' xmlns='http://www.pixinsight.com/xisf'>{images}</xisf>");
        return [.. "XISF0100"u8, .. BytesOf(header.Length, 0), .. header];
    }
}
