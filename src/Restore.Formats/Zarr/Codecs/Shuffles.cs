using System.Runtime.CompilerServices;
using Restore.Formats.Samples;

namespace Restore.Formats.Zarr.Codecs;

/// <summary>Blosc groups the like bytes, or the like bits, of a block's elements. What is no whole element stays in place.</summary>
internal static class Shuffles
{
    private const int Bits = 8;

    /// <summary>For whole elements only.</summary>
    public static void Bytes(ReadOnlySpan<byte> plain, Span<byte> shuffled, int size)
    {
        int count = plain.Length / size;
        for (int place = 0; place < size; place++)
        {
            SampleBytes.Copy(plain[place..], size, shuffled[(place * count)..], 1, count, 1);
        }
    }

    public static void UndoBytes(ReadOnlySpan<byte> shuffled, Span<byte> plain, int size)
    {
        int whole = shuffled.Length / size * size;
        SampleBytes.Interleave(shuffled, plain, size);
        shuffled[whole..].CopyTo(plain[whole..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void UndoBits(ReadOnlySpan<byte> shuffled, Span<byte> plain, int size)
    {
        // A block is left as it is unless its elements come in eights.
        int count = shuffled.Length / size;
        int groups = count % Bits == 0 ? count / Bits : 0;
        for (int place = 0; place < size; place++)
        {
            for (int group = 0; group < groups; group++)
            {
                ulong square = 0;
                for (int bit = 0; bit < Bits; bit++)
                {
                    square |= (ulong)shuffled[(place * Bits + bit) * groups + group] << (Bits * bit);
                }

                square = Transposed(square);
                for (int element = 0; element < Bits; element++)
                {
                    plain[(group * Bits + element) * size + place] = (byte)(square >> (Bits * element));
                }
            }
        }

        int whole = groups * Bits * size;
        shuffled[whole..].CopyTo(plain[whole..]);
    }

    // Eight rows of eight bits: squares of one, two and then four bits change places across the diagonal.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Transposed(ulong square) =>
        Swapped(Swapped(Swapped(square, 0x00AA00AA00AA00AA, 7), 0x0000CCCC0000CCCC, 14), 0x00000000F0F0F0F0, 28);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Swapped(ulong bits, ulong mask, int distance)
    {
        ulong differing = (bits ^ (bits >> distance)) & mask;
        return bits ^ differing ^ (differing << distance);
    }
}
