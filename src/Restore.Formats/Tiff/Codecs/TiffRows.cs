using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Restore.Formats.Samples;

namespace Restore.Formats.Tiff.Codecs;

/// <summary>Turns a decompressed row of a block into whole samples in the machine's byte order.</summary>
internal static class TiffRows
{
    /// <summary>The samples, which lie in <paramref name="row"/> itself or in <paramref name="spare"/>.</summary>
    public static Span<byte> Decode(TiffPage page, Span<byte> row, ref byte[] spare)
    {
        int size = page.Pixels.Size;
        int step = page.BlockSamples;
        int count = page.BlockWidth * step;
        if (page.Pixels.IsWhole && page.Predictor != 3)
        {
            SampleBytes.Reorder(row, size, page.Directory.BigEndian);
            if (page.Predictor == 2)
            {
                Accumulate(row, step, size);
            }

            return row;
        }

        Span<byte> samples = SampleBytes.Scratch(ref spare, count * size);
        if (page.Predictor == 3)
        {
            // The floating-point predictor differences bytes that are sorted by significance, whatever the file's byte order.
            Accumulate(row, step, 1);
            SampleBytes.Interleave(row, samples, size);
        }
        else
        {
            Unpack(row, samples, page.Pixels, page.Directory.BigEndian);
        }

        SampleBytes.Reorder(samples, size, bigEndian: true);
        return samples;
    }

    private static void Accumulate(Span<byte> row, int step, int size)
    {
        switch (size)
        {
            case 1:
                Accumulate(row, step);
                break;
            case 2:
                Accumulate(MemoryMarshal.Cast<byte, ushort>(row), step);
                break;
            case 4:
                Accumulate(MemoryMarshal.Cast<byte, uint>(row), step);
                break;
            default:
                Accumulate(MemoryMarshal.Cast<byte, ulong>(row), step);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate<T>(Span<T> row, int step)
        where T : IBinaryInteger<T>
    {
        for (int i = step; i < row.Length; i++)
        {
            row[i] += row[i - step];
        }
    }

    // Gives big-endian samples. Bits run highest first, but samples of whole bytes (24 bits, say) follow the file's byte order.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Unpack(ReadOnlySpan<byte> row, Span<byte> samples, TiffPixels pixels, bool bigEndian)
    {
        int bits = pixels.Bits;
        int size = pixels.Type.Size();
        int unused = 64 - bits;
        var reader = new BitReader(row);
        for (int at = 0; at < samples.Length; at += size)
        {
            ulong value = bits <= 32 ? reader.Read(bits) : (ulong)reader.Read(bits - 32) << 32 | reader.Read(32);
            value = bits % 8 == 0 && !bigEndian ? System.Buffers.Binary.BinaryPrimitives.ReverseEndianness(value) >> unused : value;
            value = pixels.Kind == 'i' ? (ulong)((long)(value << unused) >> unused) : value;
            for (int i = size - 1; i >= 0; i--, value >>= 8)
            {
                samples[at + i] = (byte)value;
            }
        }
    }
}
