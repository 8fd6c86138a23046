using System.Buffers.Binary;

namespace Restore.Formats.Pictures;

internal static class WebpChunks
{
    private const int SignatureBytes = 12, HeaderBytes = 8;

    /// <summary>The data of the first chunk with a name. Empty if there is none.</summary>
    public static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> file, ReadOnlySpan<byte> name)
    {
        for (long at = SignatureBytes; at + HeaderBytes <= file.Length;)
        {
            ReadOnlySpan<byte> chunk = file[(int)at..];
            long length = Math.Min(BinaryPrimitives.ReadUInt32LittleEndian(chunk[4..]), chunk.Length - HeaderBytes);
            if (chunk.StartsWith(name))
            {
                return chunk.Slice(HeaderBytes, (int)length);
            }

            at += HeaderBytes + length + length % 2;
        }

        return [];
    }
}
