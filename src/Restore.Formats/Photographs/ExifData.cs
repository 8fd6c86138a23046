using Restore.Formats.Tiff;

namespace Restore.Formats.Photographs;

/// <summary>What a camera recorded about a picture. Its thumbnail would show the old pixels, and is not among it.</summary>
/// <param name="Main">The tags of the first directory, without those that describe storage.</param>
/// <param name="Camera">The exposure, the lens and the maker's note.</param>
/// <param name="Gps">The place.</param>
/// <param name="Interoperability">The rules that the file follows.</param>
internal sealed record ExifData(TiffField[] Main, TiffField[] Camera, TiffField[] Gps, TiffField[] Interoperability)
{
    private const int Upright = 1;

    public bool HasOwnDirectories => Camera.Length + Gps.Length > 0;

    /// <summary>Whether it names sRGB or, as R03, Adobe RGB, whose curve is nearly the same.</summary>
    public bool SaysSrgb =>
        Array.Find(Camera, tag => tag.Tag == TiffTag.ColourSpace) is { Bytes: [1, 0, ..] }
        || Array.Find(Interoperability, tag => tag.Tag == TiffTag.InteroperabilityIndex)?.Text() == "R03";

    /// <summary>For pixels that were turned as the orientation asked, and that a viewer must not turn again.</summary>
    public ExifData TurnedUpright(Shape shape) => this with
    {
        Main = Replaced(Main, TiffField.Of(TiffTag.Orientation, TiffType.Short, Upright)),
        Camera = Replaced(
            Camera,
            TiffField.Of(TiffTag.PixelWidth, TiffType.Long, shape.Width),
            TiffField.Of(TiffTag.PixelHeight, TiffType.Long, shape.Height)),
    };

    public ExifData WithoutMakerNote() => this with { Camera = [.. Camera.Where(field => field.Tag != TiffTag.MakerNote)] };

    /// <summary>A small TIFF with no pixels, as JPEG and PNG hold it.</summary>
    public byte[] ToBlock()
    {
        var writer = new TiffDirectoryWriter(big: false);
        int start = writer.Header(0).Length;

        // Pointers take the same room wherever they point.
        int end = start + writer.Directory([.. Main, .. Directories(writer, 0).Pointers], start, last: true).Length;
        (byte[] directories, List<TiffField> pointers) = Directories(writer, end);
        return [.. writer.Header(start), .. writer.Directory([.. Main, .. pointers], start, last: true), .. directories];
    }

    /// <summary>The directories beside the first, laid out from an offset, and the tags by which the first finds them.</summary>
    public (byte[] Bytes, List<TiffField> Pointers) Directories(TiffDirectoryWriter writer, long offset)
    {
        List<byte> bytes = [];
        List<TiffField> Append(TiffTag pointer, List<TiffField> fields)
        {
            if (fields.Count == 0)
            {
                return [];
            }

            long start = offset + bytes.Count;
            bytes.AddRange(writer.Directory(fields, start, last: true));
            return [TiffField.Of(pointer, writer.OffsetType, start)];
        }

        List<TiffField> camera = [.. Camera, .. Append(TiffTag.InteroperabilityDirectory, [.. Interoperability])];
        List<TiffField> pointers = [.. Append(TiffTag.ExifDirectory, camera), .. Append(TiffTag.GpsDirectory, [.. Gps])];
        return ([.. bytes], pointers);
    }

    private static TiffField[] Replaced(TiffField[] fields, params TiffField[] newer) =>
        Array.ConvertAll(fields, field => Array.Find(newer, other => other.Tag == field.Tag) ?? field);
}
