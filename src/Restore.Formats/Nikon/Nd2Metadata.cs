using System.Buffers.Binary;
using System.Buffers.Text;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Xml.Linq;

namespace Restore.Formats.Nikon;

/// <summary>Parses a chunk of metadata: the XML of version 2, or the tagged binary values of version 3.</summary>
internal static class Nd2Metadata
{
    private const int PackedHeaderBytes = 12;

    private enum Tag : byte
    {
        Boolean = 1,
        Int32,
        UInt32,
        Int64,
        UInt64,
        Double,
        Pointer,
        Text,
        Bytes,
        Level = 11,
        Packed = 76,
    }

    public static Nd2Value Parse(byte[] chunk)
    {
        if (chunk is [(byte)'<', ..])
        {
            Encoding encoding = chunk is [_, 0, ..] ? Encoding.Unicode : Encoding.UTF8;
            return FromXml(SafeXml.Parse(encoding.GetString(chunk).TrimEnd('\0')));
        }

        return new("") { Items = Items(chunk is [(byte)Tag.Packed, ..] ? Unpack(chunk) : chunk, count: 1, depth: 0) };
    }

    private static Nd2Value FromXml(XElement element)
    {
        var node = new Nd2Value(element.Name.LocalName);
        string? text = (string?)element.Attribute("value");
        return (string?)element.Attribute("runtype") switch
        {
            _ when text is null => node with { Items = [.. element.Elements().Select(FromXml)] },
            "bool" => node with { Number = text.ToLowerInvariant() is "true" or "1" ? 1 : 0 },
            "CLxStringW" => node with { Text = text },
            "CLxByteArray" => node with { Bytes = Base64.IsValid(text) ? Convert.FromBase64String(text) : null },
            _ => node with { Number = element.Number("value") },
        };
    }

    private static List<Nd2Value> Items(ReadOnlySpan<byte> bytes, long count, int depth)
    {
        if (depth > Limits.XmlDepth)
        {
            throw new InvalidDataException($"its metadata nest deeper than the limit of {Limits.XmlDepth}");
        }

        List<Nd2Value> items = [];
        while (items.Count < count && !bytes.IsEmpty)
        {
            items.Add(Next(ref bytes, depth));
        }

        return items;
    }

    private static Nd2Value Next(ref ReadOnlySpan<byte> bytes, int depth)
    {
        int before = bytes.Length;
        ReadOnlySpan<byte> header = Take(ref bytes, 2);
        var node = new Nd2Value(Encoding.Unicode.GetString(Take(ref bytes, header[1] * sizeof(char))).TrimEnd('\0'));
        switch ((Tag)header[0])
        {
            case Tag.Boolean:
                return node with { Number = Take(ref bytes, 1)[0] == 0 ? 0 : 1 };
            case Tag.Int32:
                return node with { Number = BinaryPrimitives.ReadInt32LittleEndian(Take(ref bytes, sizeof(int))) };
            case Tag.UInt32:
                return node with { Number = BinaryPrimitives.ReadUInt32LittleEndian(Take(ref bytes, sizeof(uint))) };
            case Tag.Int64 or Tag.UInt64 or Tag.Pointer:
                return node with { Number = TakeLong(ref bytes) };
            case Tag.Double:
                return node with { Number = BitConverter.Int64BitsToDouble(TakeLong(ref bytes)) };
            case Tag.Text:
                int letters = MemoryMarshal.Cast<byte, char>(bytes).IndexOf('\0');
                string text = Encoding.Unicode.GetString(Take(ref bytes, letters * sizeof(char)));
                Take(ref bytes, sizeof(char));
                return node with { Text = text };
            case Tag.Bytes:
                long size = TakeLong(ref bytes);
                return node with { Bytes = Take(ref bytes, size).ToArray() };
            case Tag.Level:
                // The length counts from the tag, and leaves out a closing table of the items' offsets.
                long count = BinaryPrimitives.ReadUInt32LittleEndian(Take(ref bytes, sizeof(uint)));
                long length = TakeLong(ref bytes);
                List<Nd2Value> items = Items(Take(ref bytes, length - (before - bytes.Length)), count, depth + 1);
                Take(ref bytes, Math.Min(count * sizeof(long), bytes.Length));
                return node with { Items = items };
            default:
                throw new InvalidDataException($"its metadata hold a value of the unknown type {header[0]}");
        }
    }

    private static long TakeLong(ref ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadInt64LittleEndian(Take(ref bytes, sizeof(long)));

    private static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> bytes, long count)
    {
        if (count < 0 || count > bytes.Length)
        {
            throw new InvalidDataException("a value in its metadata runs past their end");
        }

        ReadOnlySpan<byte> taken = bytes[..(int)count];
        bytes = bytes[(int)count..];
        return taken;
    }

    private static byte[] Unpack(byte[] chunk)
    {
        using var packed = new MemoryStream(chunk) { Position = PackedHeaderBytes };
        using var zlib = new ZLibStream(packed, CompressionMode.Decompress);
        using var unpacked = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = Nd2Frames.Inflate(zlib, buffer)) > 0;)
        {
            unpacked.Write(buffer, 0, count);
            if (unpacked.Length > Limits.MetadataBytes)
            {
                throw new NotSupportedException($"its metadata unpack to more than the limit of {Limits.MetadataBytes} bytes. Export it as OME-TIFF");
            }
        }

        return unpacked.ToArray();
    }
}
