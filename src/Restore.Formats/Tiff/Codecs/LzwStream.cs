using System.Runtime.CompilerServices;
using Restore.Formats.Storage;

namespace Restore.Formats.Tiff.Codecs;

/// <summary>
/// TIFF's LZW as a stream. LibTiff loads a strip whole, and many programs write a plane as one
/// strip, which would break a memory budget.
/// </summary>
internal sealed class LzwStream(Stream packed) : ReadOnlyStream
{
    private const int Clear = 256, End = 257, Codes = 4096;

    // A code above End stands for the string of its prefix and then its suffix.
    private readonly ushort[] prefixes = new ushort[Codes], lengths = new ushort[Codes];
    private readonly byte[] suffixes = new byte[Codes], pending = new byte[Codes], input = new byte[Math.Min(packed.Length, 1 << 14)];
    private int inputAt, inputEnd, pendingAt, pendingEnd, bits, bitCount;
    private int next = End + 1, width = 9, previous = -1;
    private bool ended;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Read(Span<byte> buffer)
    {
        int done = 0;
        while (done < buffer.Length && (pendingAt < pendingEnd || DecodeString()))
        {
            while (pendingAt < pendingEnd && done < buffer.Length)
            {
                buffer[done++] = pending[pendingAt++];
            }
        }

        return done;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool DecodeString()
    {
        int code;
        while ((code = ended ? End : ReadCode()) == Clear)
        {
            next = End + 1;
            width = 9;
            previous = -1;
        }

        if (code == End)
        {
            ended = true;
            return false;
        }

        if (code > next || (code == next && previous < 0))
        {
            throw new InvalidDataException("its LZW data has a code that was never defined");
        }

        // The code about to be defined is the previous string and its own first byte.
        int known = code < next ? code : previous;
        int length = known < Clear ? 1 : lengths[known];
        for (int i = length - 1; i > 0; i--)
        {
            pending[i] = suffixes[known];
            known = prefixes[known];
        }

        pending[0] = pending[length] = (byte)known;
        pendingAt = 0;
        pendingEnd = code < next ? length : length + 1;
        if (previous >= 0 && next < Codes)
        {
            prefixes[next] = (ushort)previous;
            suffixes[next] = (byte)known;
            lengths[next] = (ushort)(previous < Clear ? 2 : lengths[previous] + 1);

            // TIFF widens its codes one entry early.
            next++;
            width += next == (1 << width) - 1 && width < 12 ? 1 : 0;
        }

        previous = code;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadCode()
    {
        while (bitCount < width)
        {
            if (inputAt == inputEnd && !Refill())
            {
                return End;
            }

            bits = bits << 8 | input[inputAt++];
            bitCount += 8;
        }

        bitCount -= width;
        return bits >> bitCount & ((1 << width) - 1);
    }

    private bool Refill()
    {
        bool first = packed.Position == 0;
        inputEnd = packed.Read(input);
        inputAt = 0;
        bool startsOldStyle = inputEnd > 1 && input[0] == 0 && input[1] % 2 == 1;
        return first && startsOldStyle
            ? throw new NotSupportedException("its compression, the old-style LZW of TIFF 5, is not supported. Export it again")
            : inputEnd > 0;
    }
}
