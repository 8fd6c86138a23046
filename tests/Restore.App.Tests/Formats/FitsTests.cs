using System.IO.Compression;
using System.Text;
using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Tests;

public sealed class FitsTests : FileTest
{
    private const string Pair = "SIMPLE=T;BITPIX=16;NAXIS=2;NAXIS1=2;NAXIS2=1";
    private const string Empty = "SIMPLE=T;BITPIX=8;NAXIS=0;TELESCOP='Hale'";

    /// <summary>Twelve pixels in blocks of four: one with no change, one with a low bit sent plain, one verbatim.</summary>
    internal static byte[] RiceFile(string algorithm = "RICE_1")
    {
        string bits = "0000000001100100" + "0000" + "0010" + "010" + "11" + "00011" + "10"
            + "1111" + "0000011111010000" + "0000000000000001" + "0000000000000000" + "0000111110011111";
        byte[] tile = [.. bits.PadRight((bits.Length + 7) / 8 * 8, '0').Chunk(8).Select(octet => System.Convert.ToByte(new string(octet), 2))];
        string cards = $"XTENSION='BINTABLE';BITPIX=8;NAXIS=2;NAXIS1=8;NAXIS2=1;PCOUNT={tile.Length};GCOUNT=1;TFIELDS=1;TTYPE1='COMPRESSED_DATA';TFORM1='1PB(20)';"
            + $"ZIMAGE=T;ZCMPTYPE='{algorithm}';ZBITPIX=16;ZNAXIS=2;ZNAXIS1=4;ZNAXIS2=3;ZTILE1=4;ZTILE2=3;ZNAME1='BLOCKSIZE';ZVAL1=4;ZNAME2='BYTEPIX';ZVAL2=2";
        return [.. FitsUnit(Empty), .. FitsUnit(cards, [0, 0, 0, (byte)tile.Length, 0, 0, 0, 0, .. tile])];
    }

    [Theory]
    [InlineData("", -2, 3)]
    [InlineData(";BZERO=32768", 32766, 32771)]
    [InlineData(";BZERO=32768;BLANK=-2", float.NaN, 32771)]
    [InlineData(";BSCALE=5.0D-1;BZERO=10;BLANK=3", 9, float.NaN)]
    public void AppliesScaleZeroAndBlank(string cards, float first, float second)
    {
        string path = Save("a.fits", FitsUnit(Pair + cards, 0xFF, 0xFE, 0, 3));
        Assert.All([path, Convert(path, "b.fits"), Convert(path, "b.npy"), Convert(path, "b.tif")], file => Assert.Equal([first, second], ValuesOf(file)));
    }

    [Fact]
    public void DecodesRice()
    {
        Assert.Equal([100, 100, 100, 100, 101, 100, 96, 96, 1096, 1095, 1095, -905], ValuesOf(Save("a.fits", RiceFile())));
        AssertRefused("HCOMPRESS_1", () => ValuesOf(Save("b.fits", RiceFile("HCOMPRESS_1"))));
    }

    [Fact]
    public void TakesOffTheStandardDither()
    {
        // The standard gives 1043618065 as the generator's 10000th state. Tile 0 starts at the first, 16807.
        double first = (float)(16807.0 / int.MaxValue);
        Assert.Equal([(7 - first + 0.5) * 2 + 1, 0, double.NaN], FitsQuantisation.Restore([7, -2147483646, -5], "SUBTRACTIVE_DITHER_2", 0, 2, 1, -5));
        int start = (int)(1043618065.0 / int.MaxValue * 500);
        double dither = (float)((double)System.Numerics.BigInteger.ModPow(16807, start + 1, int.MaxValue) / int.MaxValue);
        Assert.Equal([0.5 - dither], FitsQuantisation.Restore([0], "SUBTRACTIVE_DITHER_1", 9999, 1, 0, null));
    }

    [Theory]
    [InlineData(null, 1)]
    [InlineData("2", 2)]
    [InlineData("sci", 1)]
    [InlineData("SCI,2", 2)]
    public void PicksAnExtensionInsideGzip(string? hdu, float expected)
    {
        using (var zip = new GZipStream(File.Create(PathOf("a.fits.gz")), CompressionLevel.Fastest))
        {
            zip.Write([.. FitsUnit(Empty), .. Extension(1), .. Extension(2)]);
        }

        Assert.Equal([expected], ValuesOf(PathOf("a.fits.gz"), new ReadOptions(Hdu: hdu)));
        Assert.Contains(DescriptionOf(PathOf("a.fits.gz")).Metadata.Fits!.Cards, card => card is { Keyword: "TELESCOP", Value: "Hale" });
        AssertRefused("2 (SCI,2)", () => ValuesOf(PathOf("a.fits.gz"), new ReadOptions(Hdu: "ERR")));

        static byte[] Extension(byte version) => FitsUnit($"XTENSION='IMAGE';BITPIX=8;NAXIS=2;NAXIS1=1;NAXIS2=1;EXTNAME='SCI';EXTVER={version}", version);
    }

    [Fact]
    public void KeepsCardsAndCorrectsThoseThatNoLongerHold()
    {
        string input = Save("a.fits", FitsUnit(Pair.Replace("NAXIS=2", "NAXIS=3") + ";NAXIS3=1;BZERO=32768;OBJECT='M''13';DATAMAX=1;CHECKSUM='x';DATASUM='0'", 0, 0, 0, 0));
        byte[] output = File.ReadAllBytes(Write("b.fits", DescriptionOf(input), [2.5f, -1]));
        string header = Encoding.ASCII.GetString(output, 0, 2880).Replace(" ", "");

        Assert.All(["BITPIX=-32", "NAXIS3=1", "OBJECT='M''13'", "DATAMAX=2.5", "HISTORYRestore"], card => Assert.Contains(card, header));
        Assert.DoesNotContain("BZERO", header);
        Assert.Equal(0, output.Chunk(4).Sum(word => (long)System.Buffers.Binary.BinaryPrimitives.ReadUInt32BigEndian(word)) % uint.MaxValue);
    }
}
