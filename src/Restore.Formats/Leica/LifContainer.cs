using System.Buffers.Binary;
using System.Text;
using System.Xml.Linq;
using Restore.Formats.Storage;

namespace Restore.Formats.Leica;

/// <summary>The outside of a LIF file: an XML header, and then a chain of named blocks of pixels.</summary>
internal sealed class LifContainer
{
    private const byte BlockMark = 0x70, FieldMark = 0x2A;

    // A block starts with its mark, the length of its header and a field's mark.
    private const int LeadBytes = 9;

    private readonly InputFile file;
    private readonly long firstBlock;

    // The width of a block's length.
    private readonly int lengthBytes;

    public LifContainer(InputFile file)
    {
        this.file = file;
        long textBytes = TextBytes(LeadBytes);
        firstBlock = LeadBytes + sizeof(uint) + textBytes;
        file.CheckHolds(0, firstBlock);
        if (textBytes > Limits.LifHeaderBytes)
        {
            throw new NotSupportedException($"its header is over the limit of {Limits.LifHeaderBytes} bytes. Save fewer images in a project");
        }

        byte[] bytes = new byte[textBytes];
        file.Read(LeadBytes + sizeof(uint), bytes);
        string text = Encoding.Unicode.GetString(bytes).Trim('\0', '\uFEFF');
        Header = text != "LMS_Object_File"
            ? SafeXml.Parse(text)
            : throw new NotSupportedException("it is a Leica object file (LOF). Save its project as LIF");
        if (Header.Name == "LMSDataContainerEnhancedHeader")
        {
            throw new NotSupportedException("it is a LIFEXT file, which holds only previews. Open the LIF file of the same name");
        }

        lengthBytes = Header.Number("Version") switch
        {
            1 => sizeof(uint),
            2 => sizeof(long),
            var version => throw new NotSupportedException($"it is LIF of version {version ?? 0}, not 1 or 2. Export it as OME-TIFF"),
        };
    }

    public XElement Header { get; }

    public static bool Matches(ReadOnlySpan<byte> start) => start is [BlockMark, 0, 0, 0, _, _, _, _, FieldMark, ..];

    /// <summary>The offset of a block's data, which must be at least so long.</summary>
    public long Find(string name, long leastBytes)
    {
        for (long at = firstBlock; ;)
        {
            ReadOnlySpan<byte> header = file.Read(at, LeadBytes + lengthBytes + 1);
            if (!Matches(header) || header[^1] != FieldMark)
            {
                throw new InvalidDataException($"its chain of blocks breaks at byte {at}");
            }

            long length = lengthBytes == sizeof(long)
                ? BinaryPrimitives.ReadInt64LittleEndian(header[LeadBytes..])
                : BinaryPrimitives.ReadUInt32LittleEndian(header[LeadBytes..]);
            long nameBytes = TextBytes(at + header.Length), nameAt = at + header.Length + sizeof(uint);
            long data = nameAt + nameBytes;
            file.CheckHolds(data, length);
            if (nameBytes == name.Length * sizeof(char) && Encoding.Unicode.GetString(file.Read(nameAt, nameBytes)) == name)
            {
                return length >= leastBytes ? data : throw new InvalidDataException($"its block {name} is too short for its image");
            }

            at = data + length;
        }
    }

    private long TextBytes(long offset) => (long)BinaryPrimitives.ReadUInt32LittleEndian(file.Read(offset, sizeof(uint))) * sizeof(char);
}
