using System.Text;

namespace Restore.App.Tests;

/// <summary>A sub-block. Its axes are written as X0+4, with a start and a size, and then perhaps a stored size, as in X0+4/2.</summary>
internal sealed record CziSample(string Axes, byte[] Data, int PixelType = 0, int Compression = 0)
{
    public byte Pyramid { get; init; }

    public int Part { get; init; }

    public byte[] Attachment { get; init; } = [];

    public static byte[] File(params CziSample[] blocks) => File("", [], blocks);

    public static byte[] File(string xml, double[] stamps, params CziSample[] blocks)
    {
        const int HeaderSegmentBytes = 32 + 80;
        List<byte> body = [], entries = [];
        long Add(string name, byte[] content)
        {
            long position = HeaderSegmentBytes + body.Count;
            body.AddRange(Segment(name, content));
            return position;
        }

        foreach (CziSample block in blocks)
        {
            byte[] entry = block.Entry(HeaderSegmentBytes + body.Count), own = "<METADATA/>"u8.ToArray();
            byte[] head = [.. Int(own.Length), .. Int(block.Attachment.Length), .. Long(block.Data.Length), .. entry];
            Add("ZISRAWSUBBLOCK", [.. Padded(head, 256), .. own, .. block.Data, .. block.Attachment]);
            entries.AddRange(entry);
        }

        byte[] text = Encoding.UTF8.GetBytes($"<ImageDocument><Metadata>{xml}</Metadata></ImageDocument>");
        long metadata = Add("ZISRAWMETADATA", [.. Padded(Int(text.Length), 256), .. text]);
        byte[] times = [.. Int(8 + 8 * stamps.Length), .. Int(stamps.Length), .. stamps.SelectMany(BitConverter.GetBytes)];
        long attachment = Add("ZISRAWATTACH", [.. Padded(Int(times.Length), 256), .. times]);
        byte[] listed = [.. Text("A1", 12), .. Long(attachment), .. new byte[28], .. Text("TimeStamps", 80)];
        long attachments = Add("ZISRAWATTDIR", [.. Padded(Int(1), 256), .. listed]);
        long directory = Add("ZISRAWDIRECTORY", [.. Padded(Int(blocks.Length), 128), .. entries]);
        return [.. Segment("ZISRAWFILE", [.. Padded(Int(1), 52), .. Long(directory), .. Long(metadata), .. Int(0), .. Long(attachments)]), .. body];
    }

    public static byte[] Int(int value) => BitConverter.GetBytes(value);

    private static byte[] Long(long value) => BitConverter.GetBytes(value);

    private static byte[] Padded(byte[] bytes, int length) => [.. bytes, .. new byte[Math.Max(0, length - bytes.Length)]];

    private static byte[] Text(string text, int length) => Padded(Encoding.ASCII.GetBytes(text), length);

    private static byte[] Segment(string name, byte[] content) => [.. Text(name, 16), .. Long(content.Length), .. Long(content.Length), .. content];

    private static byte[] Extent(string axis)
    {
        int[] numbers = [.. axis[1..].Split('+', '/').Select(int.Parse)];
        int size = numbers.Length > 1 ? numbers[1] : 1;
        return [.. Text(axis[..1], 4), .. Int(numbers[0]), .. Int(size), .. Int(0), .. Int(numbers.Length > 2 ? numbers[2] : size)];
    }

    private byte[] Entry(long position)
    {
        string[] axes = Axes.Split(' ');
        return [.. "DV"u8, .. Int(PixelType), .. Long(position), .. Int(Part), .. Int(Compression), .. Padded([Pyramid], 6), .. Int(axes.Length), .. axes.SelectMany(Extent)];
    }
}
