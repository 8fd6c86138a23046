using Restore.Formats.Storage;

namespace Restore.Formats.Tiff.Codecs;

/// <summary>Undoes fill order 2, in which each byte is stored with its lowest bit first.</summary>
internal sealed class ReversedBitsStream(Stream source) : ReadOnlyStream
{
    public override long Length => source.Length;

    public override long Position { get => source.Position; set => source.Position = value; }

    public override int Read(Span<byte> buffer)
    {
        int count = source.Read(buffer);
        foreach (ref byte value in buffer[..count])
        {
            int bits = value >> 4 | value << 4;
            bits = (bits & 0xCC) >> 2 | (bits & 0x33) << 2;
            value = (byte)((bits & 0xAA) >> 1 | (bits & 0x55) << 1);
        }

        return count;
    }
}
