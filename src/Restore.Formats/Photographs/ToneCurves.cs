using System.Buffers.Binary;
using Restore.Formats.Pictures;

namespace Restore.Formats.Photographs;

/// <summary>What a file says of the curve between its values and light.</summary>
internal enum ToneCurve
{
    Unstated,
    Linear,

    /// <summary>That of sRGB, or a power near it, as in Display P3 and Adobe RGB.</summary>
    Srgb,
    Other,
}

/// <summary>Tells curves apart by the power that gives the same light at half the range.</summary>
internal static class ToneCurves
{
    private const double LeastSrgbPower = 2.0, MostSrgbPower = 2.45, LinearTolerance = 0.1;
    private const int SrgbCodePoint = 13, LinearCodePoint = 8;
    private const double GammaUnit = 100_000;
    private const int IccHeaderBytes = 128, IccEntryBytes = 12, CurveHeaderBytes = 12;

    /// <summary>The first statement counts, in PNG's order of precedence.</summary>
    public static ToneCurve Of(ImageMetadata metadata)
    {
        PngChunk? Chunk(string name) => metadata.PngChunks.FirstOrDefault(chunk => chunk.Name == name);
        if (Chunk("cICP") is { Data.Length: 4 } codes)
        {
            return codes.Data.Span[1] switch
            {
                SrgbCodePoint => ToneCurve.Srgb,
                LinearCodePoint => ToneCurve.Linear,
                _ => ToneCurve.Other,
            };
        }

        if (metadata.IccProfile is { } profile)
        {
            return OfProfile(profile);
        }

        if (Chunk("sRGB") is not null)
        {
            return ToneCurve.Srgb;
        }

        if (Chunk("gAMA") is { Data.Length: 4 } gamma)
        {
            return OfPower(GammaUnit / gamma.WordAt(0));
        }

        return metadata.Exif is { SaysSrgb: true } ? ToneCurve.Srgb : ToneCurve.Unstated;
    }

    private static ToneCurve OfPower(double power) => power switch
    {
        >= LeastSrgbPower and <= MostSrgbPower => ToneCurve.Srgb,
        > 1 - LinearTolerance and < 1 + LinearTolerance => ToneCurve.Linear,
        _ => ToneCurve.Other,
    };

    /// <summary>By its curve for green or for grey. A profile made of tables has none, and only its name can tell.</summary>
    private static ToneCurve OfProfile(ReadOnlySpan<byte> profile)
    {
        long Word(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt32BigEndian(bytes);
        ReadOnlySpan<byte> table = profile[Math.Min(IccHeaderBytes + 4, profile.Length)..];
        long count = table.IsEmpty ? 0 : Math.Min(Word(profile[IccHeaderBytes..]), table.Length / IccEntryBytes);
        for (int index = 0; index < count; index++)
        {
            ReadOnlySpan<byte> entry = table[(index * IccEntryBytes)..];
            bool isCurve = entry.StartsWith("gTRC"u8) || entry.StartsWith("kTRC"u8);
            if (isCurve && Word(entry[4..]) + CurveHeaderBytes <= profile.Length)
            {
                return OfPower(-Math.Log2(LightAtHalf(profile[(int)Word(entry[4..])..])));
            }
        }

        bool isNamed = profile.IndexOf("sRGB"u8) >= 0 || profile.IndexOf("\0s\0R\0G\0B"u8) >= 0;
        return isNamed ? ToneCurve.Srgb : ToneCurve.Other;
    }

    /// <summary>Of ICC's curveType or parametricCurveType. NaN if it is neither, or is cut short.</summary>
    private static double LightAtHalf(ReadOnlySpan<byte> curve)
    {
        const double Half = 0.5;
        ReadOnlySpan<byte> values = curve[CurveHeaderBytes..];
        long count = BinaryPrimitives.ReadUInt32BigEndian(curve[8..]);
        if (curve.StartsWith("curv"u8) && 2 * count <= values.Length)
        {
            return count switch
            {
                0 => Half,
                1 => Math.Pow(Half, Short(values, 0) / 256.0),
                _ => (Short(values, (count - 1) / 2) + Short(values, count / 2)) / 2.0 / ushort.MaxValue,
            };
        }

        // All kinds but the first raise a x + b to the power, once x is past the toe.
        bool isPlainPower = Short(curve[8..], 0) == 0;
        if (curve.StartsWith("para"u8) && values.Length >= (isPlainPower ? 4 : 12))
        {
            return Math.Pow(isPlainPower ? Half : Fixed(values, 1) * Half + Fixed(values, 2), Fixed(values, 0));
        }

        return double.NaN;
    }

    private static int Short(ReadOnlySpan<byte> values, long index) =>
        BinaryPrimitives.ReadUInt16BigEndian(values[(int)(2 * index)..]);

    private static double Fixed(ReadOnlySpan<byte> values, int index) =>
        BinaryPrimitives.ReadInt32BigEndian(values[(4 * index)..]) / 65536.0;
}
