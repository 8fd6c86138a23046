using System.Buffers.Binary;
using System.Text;

namespace Restore.Formats.Pictures;

/// <summary>A chunk of a PNG file. ImageSharp 2 codes the pixels, but drops colour profiles and most other chunks.</summary>
internal sealed record PngChunk(string Name, ReadOnlyMemory<byte> Data)
{
    /// <summary>The signature and the IHDR chunk, after which others may be inserted.</summary>
    public const int HeadBytes = 33;

    public static List<PngChunk> Split(byte[] file)
    {
        List<PngChunk> chunks = [];
        for (int at = 8; chunks is not [.., { Name: "IEND" }]; at += 12 + chunks[^1].Data.Length)
        {
            if (file.Length - at < 12 || BinaryPrimitives.ReadUInt32BigEndian(file.AsSpan(at)) > file.Length - at - 12)
            {
                throw new EndOfStreamException();
            }

            string name = Encoding.Latin1.GetString(file, at + 4, 4);
            chunks.Add(new PngChunk(name, file.AsMemory(at + 8, BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(at)))));
        }

        return chunks;
    }

    public static byte[] Word(uint value) => [(byte)(value >> 24), (byte)(value >> 16), (byte)(value >> 8), (byte)value];

    public uint WordAt(int offset) => BinaryPrimitives.ReadUInt32BigEndian(Data.Span[offset..]);

    public byte[] ToBytes()
    {
        byte[] body = [.. Encoding.Latin1.GetBytes(Name), .. Data.Span];
        uint crc = uint.MaxValue;
        foreach (byte value in body)
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = crc >> 1 ^ (crc & 1) * 0xEDB88320;
            }
        }

        return [.. Word((uint)Data.Length), .. body, .. Word(~crc)];
    }
}
