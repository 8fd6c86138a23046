using Restore.Formats.Storage;

namespace Restore.Formats.Tiff.Codecs;

/// <summary>PackBits run lengths as a stream.</summary>
internal sealed class PackBitsStream(Stream source) : ReadOnlyStream
{
    private readonly BufferedStream packed = new(source);
    private int left;

    // The byte being repeated, or -1 within a literal run.
    private int repeated;

    public override int Read(Span<byte> buffer)
    {
        while (left == 0)
        {
            int header = packed.ReadByte();
            repeated = header > 128 ? packed.ReadByte() : -1;
            if (header < 0 || (header > 128 && repeated < 0))
            {
                return 0;
            }

            left = header switch
            {
                < 128 => header + 1,
                > 128 => 257 - header,
                _ => 0,
            };
        }

        Span<byte> run = buffer[..Math.Min(left, buffer.Length)];
        if (repeated < 0)
        {
            packed.ReadExactly(run);
        }
        else
        {
            run.Fill((byte)repeated);
        }

        left -= run.Length;
        return run.Length;
    }

    protected override void Dispose(bool disposing)
    {
        packed.Dispose();
        base.Dispose(disposing);
    }
}
