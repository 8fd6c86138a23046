using System.Buffers.Binary;
using System.Text;
using Restore.Formats.Photographs;

namespace Restore.Formats.Pictures;

/// <summary>The segments of a JPEG that hold its metadata, in both directions.</summary>
internal static class JpegSegments
{
    /// <summary>The length of a segment counts its own two bytes.</summary>
    public const int MostBytes = ushort.MaxValue - 2;

    private const byte Mark = 0xFF, Jfif = 0xE0, Exif = 0xE1, Profile = 0xE2, Comment = 0xFE, Scan = 0xDA;

    private static ReadOnlySpan<byte> ProfileLabel => "ICC_PROFILE\0"u8;

    /// <summary>Each piece of a profile is numbered in a byte, and counts them all in another.</summary>
    private static int ProfilePieceBytes => MostBytes - ProfileLabel.Length - 2;

    public static int MostProfileBytes => byte.MaxValue * ProfilePieceBytes;

    public static ReadOnlySpan<byte> ExifOf(byte[] file) => Find(file, Exif, ExifReader.Label);

    public static string? ProvenanceOf(byte[] file) => Product.AsProvenance(Encoding.UTF8.GetString(Find(file, Comment, "Restore "u8)));

    /// <summary>The bytes that must stay first: the signature, and the JFIF segment if there is one.</summary>
    public static int HeadBytes(ReadOnlySpan<byte> file) => file[3] == Jfif ? 4 + BinaryPrimitives.ReadUInt16BigEndian(file[4..]) : 2;

    public static byte[] OfExif(byte[] block) => Segment(Exif, [.. ExifReader.Label, .. block]);

    public static byte[] OfProvenance(string provenance) => Segment(Comment, Encoding.UTF8.GetBytes(provenance));

    public static byte[] OfProfile(byte[] profile)
    {
        byte[][] pieces = [.. profile.Chunk(ProfilePieceBytes)];
        byte[] Numbered(byte[] piece, int index) => Segment(Profile, [.. ProfileLabel, (byte)(index + 1), (byte)pieces.Length, .. piece]);
        return [.. pieces.SelectMany(Numbered)];
    }

    private static byte[] Segment(byte marker, byte[] data)
    {
        int length = checked((ushort)(data.Length + 2));
        return [Mark, marker, (byte)(length >> 8), (byte)length, .. data];
    }

    /// <summary>The data of the first segment of a kind that begins with a label. Empty if there is none before the pixels.</summary>
    private static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> file, byte marker, ReadOnlySpan<byte> label)
    {
        for (int at = 2; at + 4 <= file.Length;)
        {
            if (file[at] != Mark || file[at + 1] is Mark or 0)
            {
                at++;
                continue;
            }

            int end = at + 2 + BinaryPrimitives.ReadUInt16BigEndian(file[(at + 2)..]);
            if (file[at + 1] == Scan || end < at + 4 || end > file.Length)
            {
                break;
            }

            if (file[at + 1] == marker && file[(at + 4)..end].StartsWith(label))
            {
                return file[(at + 4)..end];
            }

            at = end;
        }

        return [];
    }
}
