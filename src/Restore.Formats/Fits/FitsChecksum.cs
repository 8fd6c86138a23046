using System.Buffers.Binary;

namespace Restore.Formats.Fits;

/// <summary>The ones' complement sums behind the DATASUM and CHECKSUM cards.</summary>
internal static class FitsChecksum
{
    /// <summary>What CHECKSUM holds while the header is summed.</summary>
    public const string Placeholder = "0000000000000000";

    /// <summary>Adds whole 32-bit words to a sum.</summary>
    public static uint Add(uint start, ReadOnlySpan<byte> bytes)
    {
        ulong sum = start;
        for (int at = 0; at < bytes.Length; at += 4)
        {
            sum += BinaryPrimitives.ReadUInt32BigEndian(bytes[at..]);
        }

        while (sum > uint.MaxValue)
        {
            sum = (sum >> 32) + (uint)sum;
        }

        return (uint)sum;
    }

    /// <summary>The letters and digits that, in the place of <see cref="Placeholder"/>, bring <paramref name="sum"/> to all ones.</summary>
    public static string Balance(uint sum)
    {
        char[] text = new char[16];
        for (int column = 0; column < 4; column++)
        {
            // Each byte is spread over four characters, and pairs of them trade units until neither is punctuation.
            (int quarter, int rest) = Math.DivRem((int)(~sum >> (24 - 8 * column) & 0xFF), 4);
            for (int pair = 0; pair < 2; pair++)
            {
                char up = (char)('0' + quarter + (pair == 0 ? rest : 0)), down = (char)('0' + quarter);
                while (!char.IsAsciiLetterOrDigit(up) || !char.IsAsciiLetterOrDigit(down))
                {
                    up++;
                    down--;
                }

                // The value starts one byte before a word boundary.
                text[(8 * pair + column + 1) % 16] = up;
                text[(8 * pair + column + 5) % 16] = down;
            }
        }

        return new string(text);
    }
}
