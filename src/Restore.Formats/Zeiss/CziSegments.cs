using Restore.Formats.Storage;

namespace Restore.Formats.Zeiss;

/// <summary>A CZI file is a chain of named segments. The first says where the directory, the XML and the attachments lie.</summary>
internal sealed class CziSegments
{
    /// <summary>A segment's name and two sizes, after which its content starts.</summary>
    public const int HeadBytes = 32;

    private const int HeaderBytes = 80, VersionAt = 0, PartAt = 48, DirectoryAt = 52, XmlAt = 60, PendingAt = 68, AttachmentsAt = 72;

    // The XML, the list of attachments and an attachment each start with a count, padded to this length.
    private const int PreambleBytes = 256;

    private readonly InputFile file;
    private readonly byte[] header;

    public CziSegments(InputFile file)
    {
        this.file = file;
        header = Start(0, Signature, HeaderBytes);
        if (header.Int32At(VersionAt) != 1)
        {
            throw new NotSupportedException($"it is a CZI of version {header.Int32At(VersionAt)}, and only 1 is read. Export it as OME-TIFF");
        }

        CheckPart(header.Int32At(PartAt));
    }

    public static ReadOnlySpan<byte> Signature => "ZISRAWFILE"u8;

    /// <summary>Whether the program that wrote it stopped in the middle of a change.</summary>
    public bool IsUnfinished => header.Int32At(PendingAt) != 0;

    /// <summary>Every sub-block that the directory lists.</summary>
    public List<CziBlock> ReadDirectory()
    {
        const int DirectoryPreambleBytes = 128;
        long position = header.Int64At(DirectoryAt);
        int count = position != 0
            ? Start(position, "ZISRAWDIRECTORY"u8, sizeof(int)).Int32At(0)
            : throw new InvalidDataException("it has no directory of its planes, as when an acquisition was not closed");
        if (count > Limits.Planes)
        {
            throw new NotSupportedException($"it has more sub-blocks than the limit of {Limits.Planes}. Split it");
        }

        long start = position + HeadBytes + DirectoryPreambleBytes;
        file.CheckHolds(start, (long)count * CziBlock.FixedBytes);
        using var entries = new BufferedStream(file.Slice(start, file.Length - start));
        List<CziBlock> blocks = [];
        while (blocks.Count < count)
        {
            blocks.Add(CziBlock.Read(entries));
        }

        return blocks;
    }

    /// <summary>Empty if the file has none.</summary>
    public byte[] ReadXml() => header.Int64At(XmlAt) is not 0 and var position ? Content(position, "ZISRAWMETADATA"u8) : [];

    /// <summary>Empty if the file has no attachment of that name.</summary>
    public byte[] ReadAttachment(ReadOnlySpan<byte> name)
    {
        const int EntryBytes = 128, PositionAt = 12, NameAt = 48;
        long position = header.Int64At(AttachmentsAt);
        byte[] entries = position == 0 ? [] : Content(position, "ZISRAWATTDIR"u8, EntryBytes);
        for (int at = 0; at < entries.Length; at += EntryBytes)
        {
            if (entries.Part(at + NameAt, EntryBytes - NameAt).TrimEnd((byte)0).SequenceEqual(name))
            {
                return Content(entries.Int64At(at + PositionAt), "ZISRAWATTACH"u8);
            }
        }

        return [];
    }

    /// <summary>The first bytes of a segment's content.</summary>
    public byte[] Start(long position, ReadOnlySpan<byte> name, int count)
    {
        byte[] bytes = file.Read(position, HeadBytes + count);
        return bytes.AsSpan().StartsWith(name) ? bytes[HeadBytes..] : throw new InvalidDataException($"a segment is missing at byte {position}");
    }

    public static void CheckPart(int part)
    {
        if (part != 0)
        {
            throw new NotSupportedException("it belongs to a multi-file CZI set. Save the set as one CZI, or export it as OME-TIFF");
        }
    }

    private byte[] Content(long position, ReadOnlySpan<byte> name, int itemBytes = 1)
    {
        long count = Start(position, name, sizeof(int)).Int32At(0);
        return file.Read(position + HeadBytes + PreambleBytes, count * itemBytes);
    }
}
