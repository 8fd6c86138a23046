using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Restore.Formats.Storage;

namespace Restore.Formats.Nikon;

/// <summary>The named chunks of an ND2 file, found through the map at its end.</summary>
internal sealed class Nd2Chunks
{
    private const int HeaderBytes = 16;
    private const int EntryBytes = 16;
    private const string MapName = "ND2 FILEMAP SIGNATURE NAME 0001!";
    private const string MapEnd = "ND2 CHUNK MAP SIGNATURE 0000001!";
    private const string FramePrefix = "ImageDataSeq|";

    private readonly InputFile file;
    private readonly Dictionary<string, long> named = [];
    private readonly Dictionary<long, long> frames = [];

    public Nd2Chunks(InputFile file)
    {
        this.file = file;
        if (!file.Read(0, Magic.Length).AsSpan().SequenceEqual(Magic))
        {
            throw new NotSupportedException("it is JPEG 2000, as the earliest ND2 files are. Save it as TIFF, or again from a recent NIS-Elements");
        }

        int tailBytes = MapEnd.Length + sizeof(long);
        byte[] tail = file.Read(file.Length - tailBytes, tailBytes);
        if (Encoding.Latin1.GetString(tail, 0, MapEnd.Length) != MapEnd)
        {
            throw new EndOfStreamException();
        }

        ReadMap(Read(BinaryPrimitives.ReadInt64LittleEndian(tail.AsSpan(MapEnd.Length)), MapName));
    }

    /// <summary>The numbers of the frames that were written.</summary>
    public ICollection<long> Frames => frames.Keys;

    private static ReadOnlySpan<byte> Magic => [0xDA, 0xCE, 0xBE, 0x0A];

    /// <summary>Takes JPEG 2000 too, so as to refuse it by name.</summary>
    public static bool Matches(ReadOnlySpan<byte> start) => start.StartsWith(Magic) || start.StartsWith("\0\0\0\fjP  "u8);

    /// <summary>Null if there is no such chunk.</summary>
    public byte[]? Read(string name) => named.TryGetValue(name, out long offset) ? Read(offset, name) : null;

    /// <summary>Version 3 keeps metadata in binary, under names with LV, and version 2 in XML.</summary>
    public Nd2Value Metadata(string name, string suffix = "")
    {
        byte[]? bytes = Read($"{name}LV{suffix}!") ?? Read($"{name}{suffix}!");
        return bytes is null ? Nd2Value.Absent : Nd2Metadata.Parse(bytes).Unwrapped;
    }

    /// <summary>Where a frame's pixels lie, after its time stamp.</summary>
    public (long Offset, long Length) Pixels(long frame)
    {
        (long offset, long length) = Locate(frames[frame], $"{FramePrefix}{frame}!");
        return (offset + sizeof(double), length - sizeof(double));
    }

    private byte[] Read(long chunk, string name)
    {
        (long offset, long length) = Locate(chunk, name);
        return file.Read(offset, length);
    }

    private (long Offset, long Length) Locate(long chunk, string name)
    {
        ReadOnlySpan<byte> header = file.Read(chunk, HeaderBytes + name.Length);
        if (!header.StartsWith(Magic) || Encoding.Latin1.GetString(header[HeaderBytes..]) != name)
        {
            throw new InvalidDataException($"its chunk {name.TrimEnd('!')} is not where its map says");
        }

        long offset = chunk + HeaderBytes + BinaryPrimitives.ReadUInt32LittleEndian(header[4..]);
        long length = BinaryPrimitives.ReadInt64LittleEndian(header[8..]);
        file.CheckHolds(offset, length);
        return (offset, length);
    }

    private void ReadMap(ReadOnlySpan<byte> map)
    {
        while (true)
        {
            int length = map.IndexOf((byte)'!') + 1;
            string name = Encoding.Latin1.GetString(map[..length]);
            if (name == MapEnd)
            {
                return;
            }

            if (length == 0 || map.Length < length + EntryBytes)
            {
                throw new InvalidDataException("its map of chunks has no end");
            }

            Add(name, BinaryPrimitives.ReadInt64LittleEndian(map[length..]));
            map = map[(length + EntryBytes)..];
        }
    }

    private void Add(string name, long offset)
    {
        if (name.StartsWith(FramePrefix, StringComparison.Ordinal)
            && int.TryParse(name[FramePrefix.Length..^1], NumberStyles.None, CultureInfo.InvariantCulture, out int frame))
        {
            frames[frame] = offset;
        }
        else
        {
            named[name] = offset;
        }
    }
}
