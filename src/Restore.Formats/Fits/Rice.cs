using System.Runtime.CompilerServices;
using Restore.Formats.Samples;

namespace Restore.Formats.Fits;

/// <summary>The Rice coding of FITS tiles: the first pixel, then blocks of differences that each choose how many low bits to send plain.</summary>
internal static class Rice
{
    /// <summary>Decodes <paramref name="count"/> pixels of <paramref name="size"/> bytes. Single bytes are unsigned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long[] Decode(ReadOnlySpan<byte> packed, int count, int size, int blockLength)
    {
        (int codeBits, int verbatim) = size switch
        {
            1 => (3, 6),
            2 => (4, 14),
            4 => (5, 25),
            _ => throw new NotSupportedException($"its Rice tiles have pixels of {size} bytes. Unpack it with funpack"),
        };
        if (blockLength < 1 || count / blockLength > 8L * packed.Length)
        {
            throw new InvalidDataException("one of its Rice tiles is too short for its pixels");
        }

        long[] pixels = new long[count];
        var bits = new BitReader(packed);
        uint pixel = bits.Read(8 * size);
        for (int i = 0; i < count;)
        {
            // -1 marks a block with no change.
            int lowBits = (int)bits.Read(codeBits) - 1;
            if (lowBits > verbatim)
            {
                throw new InvalidDataException("one of its Rice tiles has a code that is not defined");
            }

            for (int end = i + Math.Min(blockLength, count - i); i < end; i++)
            {
                // Differences are folded so that 0, -1, 1, -2 become 0, 1, 2, 3.
                uint folded = lowBits switch
                {
                    < 0 => 0,
                    _ when lowBits == verbatim => bits.Read(8 * size),
                    _ => bits.ReadUnary() << lowBits | bits.Read(lowBits),
                };
                pixel += folded % 2 == 0 ? folded >> 1 : ~(folded >> 1);
                pixels[i] = size switch
                {
                    1 => (byte)pixel,
                    2 => (short)pixel,
                    _ => (int)pixel,
                };
            }
        }

        return pixels;
    }
}
