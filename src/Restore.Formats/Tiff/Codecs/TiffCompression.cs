namespace Restore.Formats.Tiff.Codecs;

internal enum TiffCompression
{
    None,
    PackBits,
    Lzw,
    Deflate,
    Zstandard,
    Jpeg,
    Fax,
}

internal static class TiffCompressions
{
    /// <summary>Refuses, by name, a compression that we do not read.</summary>
    public static TiffCompression Of(long code) => code switch
    {
        1 => TiffCompression.None,
        2 or 3 or 4 => TiffCompression.Fax,
        5 => TiffCompression.Lzw,
        7 => TiffCompression.Jpeg,
        8 or 32946 => TiffCompression.Deflate,
        34926 or 50000 => TiffCompression.Zstandard,
        32773 => TiffCompression.PackBits,
        _ => throw new NotSupportedException($"its compression, {NameOf(code)}, is not supported. Export it with LZW, Deflate or no compression"),
    };

    /// <summary>The most bytes that one stored byte can stand for.</summary>
    public static int GreatestRatio(this TiffCompression compression) => compression switch
    {
        TiffCompression.None => 1,
        TiffCompression.PackBits => 64,
        TiffCompression.Deflate => 1032,
        TiffCompression.Lzw or TiffCompression.Jpeg => 4096,
        TiffCompression.Zstandard => 32768,
        _ => Limits.AxisLength,
    };

    private static string NameOf(long code) => code switch
    {
        6 => "old-style JPEG",
        32766 => "NeXT",
        32809 => "ThunderScan",
        32909 => "PixarLog",
        33003 or 33004 or 33005 or 34712 => "JPEG 2000",
        34661 => "JBIG",
        34676 or 34677 => "SGILog",
        34887 => "LERC",
        34925 => "LZMA",
        34927 or 50001 => "WebP",
        34933 => "PNG",
        22610 or 34934 => "JPEG XR",
        50002 or 52546 => "JPEG XL",
        _ => $"number {code}",
    };
}
