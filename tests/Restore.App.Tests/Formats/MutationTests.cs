using BitMiracle.LibTiff.Classic;
using Restore.Formats;
using Tag = BitMiracle.LibTiff.Classic.TiffTag;

namespace Restore.App.Tests;

/// <summary>A damaged file gives pixels or an <see cref="InvalidInputException"/>, and allocates little on the way.</summary>
public sealed class MutationTests : FileTest
{
    [Theory]
    [InlineData("numpy")]
    [InlineData("fits")]
    [InlineData("rice")]
    [InlineData("imagej")]
    [InlineData("ome")]
    [InlineData("shaped")]
    [InlineData("lzw")]
    [InlineData("png")]
    [InlineData("extensions")]
    [InlineData("complex numpy")]
    [InlineData("complex tiff")]
    public void EndsInAResultOrACleanError(string kind)
    {
        (int read, int refused) = Mutants.AssertSurvived(Original(kind), bytes => ValuesOf(Save("mutant", bytes)));
        Assert.True(refused > 50 && (read > 0 || kind == "png"), $"{read} read, {refused} refused");
    }

    private byte[] Original(string kind) => kind switch
    {
        "numpy" => Npy("<f4", "2, 3, 4", BytesOf(Ramp(24))),
        "fits" => FitsUnit("SIMPLE=T;BITPIX=16;NAXIS=3;NAXIS1=4;NAXIS2=3;NAXIS3=2;BZERO=32768;BLANK=7;CTYPE3='TIME';CUNIT1='um';CDELT1=0.1", new byte[48]),
        "extensions" =>
        [
            .. FitsUnit("SIMPLE=T;BITPIX=8;NAXIS=0;EXTEND=T"),
            .. FitsUnit("XTENSION='IMAGE';BITPIX=-32;NAXIS=2;NAXIS1=4;NAXIS2=3;PCOUNT=0;GCOUNT=1;EXTNAME='SCI';EXTVER=1", new byte[48]),
            .. FitsUnit("XTENSION='IMAGE';BITPIX=16;NAXIS=0;EXTNAME='ERR';EXTVER=1;NPIX1=4;NPIX2=3;PIXVALUE=5.5"),
            .. FitsUnit("XTENSION='BINTABLE';BITPIX=8;NAXIS=2;NAXIS1=4;NAXIS2=2;PCOUNT=0;GCOUNT=1;TFIELDS=1;TFORM1='1E'", new byte[8]),
        ],
        "complex numpy" => Npy(">c8", "3, 4", BytesOf(Ramp(24))),
        "complex tiff" => File.ReadAllBytes(
            new TiffSample(3, 4, 64) { Tags = tiff => tiff.SetField(Tag.SAMPLEFORMAT, SampleFormat.COMPLEXIEEEFP) }.Save(PathOf("a.tif"), BytesOf(Ramp(24)))),
        "rice" => FitsTests.RiceFile(),
        "imagej" => Pages(TiffTests.ImageJ),
        "ome" => Pages(TiffTests.Ome),
        "shaped" => Pages("{\"shape\": [3, 2, 1, 1], \"axes\": \"ZTYX\"}"),
        "lzw" => File.ReadAllBytes(new TiffSample(20, 20, 16) { Compression = Compression.LZW, Tiled = true, Mode = "w8" }.Save(PathOf("a.tif"), BytesOf(Ramp(200)))),
        _ => File.ReadAllBytes(Write("a.png", new ImageDescription(new Shape(4, 6)), Ramp(24))),
    };

    private byte[] Pages(string description) => File.ReadAllBytes(new TiffSample(1, 1) { Description = description }.Save(PathOf("a.tif"), new byte[6]));
}
