using Restore.Formats.Storage;
using ZstdSharp;

namespace Restore.Formats.Tiff.Codecs;

/// <summary>Unpacks Zstandard, and reports damage as the other codecs do.</summary>
internal sealed class ZstdStream(Stream stored) : ReadOnlyStream
{
    private const int BufferBytes = 1 << 14;

    private readonly DecompressionStream unpacked = new(stored, BufferBytes, checkEndOfStream: false);

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return unpacked.Read(buffer);
        }
        catch (ZstdException error)
        {
            throw new InvalidDataException("its Zstandard data cannot be unpacked", error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            unpacked.Dispose();
        }

        base.Dispose(disposing);
    }
}
