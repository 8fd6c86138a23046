using Restore.Formats.Tiff;

namespace Restore.Formats.Photographs;

/// <summary>Reads EXIF from a picture's block or from a TIFF. Damage to it costs only the damaged tags, and a warning.</summary>
internal sealed class ExifReader(Action<string> warn)
{
    // The tags up to this one describe how the pixels are stored, but for those listed.
    private const int LastStorageTag = 532;

    private static readonly TiffTag[] Descriptive =
    [
        TiffTag.DocumentName, TiffTag.Description, TiffTag.Make, TiffTag.Model, TiffTag.Orientation, TiffTag.XResolution,
        TiffTag.YResolution, TiffTag.ResolutionUnit, TiffTag.Software, TiffTag.DateTime, TiffTag.Artist, TiffTag.HostComputer,
        TiffTag.WhitePoint, TiffTag.Primaries, TiffTag.YCbCrPositioning,
    ];

    // The rating, and the title, comment, author, keywords and subject that Windows writes.
    private static readonly TiffTag[] Captions = [(TiffTag)18246, .. Enumerable.Range(40091, 5).Select(tag => (TiffTag)tag)];

    private static readonly TiffTag[] KeptInTiff =
    [
        TiffTag.DocumentName, TiffTag.Make, TiffTag.Model, TiffTag.Orientation, TiffTag.DateTime, TiffTag.Artist,
        TiffTag.Copyright, .. Captions,
    ];

    private static readonly TiffTag[] Pointers =
        [TiffTag.ExifDirectory, TiffTag.GpsDirectory, TiffTag.InteroperabilityDirectory];

    private long bytesRead;
    private bool hasWarned;

    /// <summary>What precedes the block in a JPEG, and in some other files.</summary>
    public static ReadOnlySpan<byte> Label => "Exif\0\0"u8;

    /// <summary>Whether a tag of the first directory means the same in any TIFF. A description may be taken for the axes.</summary>
    public static bool SuitsTiff(TiffField field) =>
        field.Tag == TiffTag.Description ? IsCaption(field.Text()) : KeptInTiff.Contains(field.Tag);

    public ExifData? OfBlock(ReadOnlySpan<byte> block)
    {
        // Some writers leave out the last directory's link to the next.
        byte[] bytes = [.. block[(block.StartsWith(Label) ? Label.Length : 0)..], 0, 0, 0, 0];
        byte[] Read(long offset, long count) => offset >= 0 && count >= 0 && count <= bytes.Length - offset
            ? bytes[(int)offset..(int)(offset + count)]
            : throw new EndOfStreamException();
        if (block.IsEmpty || Directory(() => TiffDirectory.First(Read)) is not { } first)
        {
            return null;
        }

        static bool IsKept(TiffTag tag) => Descriptive.Contains(tag) || ((int)tag > LastStorageTag && tag != TiffTag.IccProfile);
        return With(first, Fields(first, IsKept));
    }

    /// <summary>Null if the file says no more than that it is upright.</summary>
    public ExifData? OfTiff(TiffDirectory first)
    {
        bool isFromCamera = first.Has(TiffTag.ExifDirectory) || first.Has(TiffTag.Make);
        TiffField[] main = Fields(first, tag => KeptInTiff.Contains(tag) || (isFromCamera && tag == TiffTag.Description));
        ExifData exif = With(first, Array.FindAll(main, SuitsTiff));
        bool saysMore = Array.Exists(exif.Main, field => field is not { Tag: TiffTag.Orientation, Bytes: [1, 0] });
        return saysMore || exif.HasOwnDirectories ? exif : null;
    }

    private static bool IsCaption(string text) => text.IndexOfAny(['=', '{', '<']) < 0;

    /// <summary>A comment in UTF-16 has the byte order of its file, and ours is little-endian.</summary>
    private static TiffField InOurOrder(TiffField field, bool bigEndian)
    {
        ReadOnlySpan<byte> label = "UNICODE\0"u8;
        bool isSwapped = bigEndian && field.Tag == TiffTag.UserComment && field.Bytes.AsSpan().StartsWith(label);
        for (int at = label.Length; isSwapped && at + 1 < field.Bytes.Length; at += 2)
        {
            field.Bytes.AsSpan(at, 2).Reverse();
        }

        return field;
    }

    private ExifData With(TiffDirectory first, TiffField[] main)
    {
        TiffDirectory? camera = Child(first, TiffTag.ExifDirectory);
        TiffField[] All(TiffDirectory? directory) => directory is null ? [] : Fields(directory, _ => true);
        return new(main, All(camera), All(Child(first, TiffTag.GpsDirectory)), All(Child(camera, TiffTag.InteroperabilityDirectory)));
    }

    private TiffDirectory? Child(TiffDirectory? parent, TiffTag pointer) =>
        parent is null ? null : Directory(() => parent.Integer(pointer, 0) is > 0 and var offset ? parent.At(offset) : null);

    private TiffDirectory? Directory(Func<TiffDirectory?> open) => Guarded(() =>
    {
        try
        {
            return open();
        }
        catch (InvalidDataException)
        {
            // A camera that has no fix writes a directory with no tags.
            return null;
        }
    });

    private TiffField[] Fields(TiffDirectory directory, Func<TiffTag, bool> isKept)
    {
        List<TiffField> fields = [];
        foreach (TiffTag tag in directory.Tags.Distinct().Except(Pointers).Where(isKept))
        {
            if (bytesRead > Limits.MetadataBytes)
            {
                WarnOnce();
                break;
            }

            if (Guarded(() => directory.Field(tag)) is { Type: (>= TiffType.Byte and <= TiffType.Double) or TiffType.Utf8 } field)
            {
                bytesRead += field.Bytes.Length;
                fields.Add(InOurOrder(field, directory.BigEndian));
            }
        }

        return [.. fields];
    }

    private T? Guarded<T>(Func<T?> read) where T : class
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is EndOfStreamException or OverflowException or NotSupportedException)
        {
            WarnOnce();
            return null;
        }
    }

    private void WarnOnce()
    {
        if (!hasWarned)
        {
            warn("part of its EXIF data is damaged, and is left out.");
        }

        hasWarned = true;
    }
}
