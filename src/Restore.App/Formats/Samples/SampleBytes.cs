using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Restore.App;

/// <summary>Moves samples about, knowing only their size.</summary>
internal static class SampleBytes
{
    /// <summary>Converts between a file's byte order and the machine's, in either direction.</summary>
    public static void Reorder(Span<byte> samples, int size, bool bigEndian)
    {
        if (bigEndian != BitConverter.IsLittleEndian)
        {
            return;
        }

        switch (size)
        {
            case 2:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, ushort>(samples), MemoryMarshal.Cast<byte, ushort>(samples));
                break;
            case 4:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, uint>(samples), MemoryMarshal.Cast<byte, uint>(samples));
                break;
            case 8:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, ulong>(samples), MemoryMarshal.Cast<byte, ulong>(samples));
                break;
        }
    }

    /// <summary>Copies <paramref name="count"/> samples; the strides count samples too.</summary>
    public static void Copy(ReadOnlySpan<byte> from, int fromStride, Span<byte> to, int toStride, int count, int size)
    {
        if (fromStride == 1 && toStride == 1)
        {
            from[..(count * size)].CopyTo(to);
            return;
        }

        switch (size)
        {
            case 1:
                Copy<byte>(from, fromStride, to, toStride, count);
                break;
            case 2:
                Copy<ushort>(from, fromStride, to, toStride, count);
                break;
            case 4:
                Copy<uint>(from, fromStride, to, toStride, count);
                break;
            default:
                Copy<ulong>(from, fromStride, to, toStride, count);
                break;
        }
    }

    /// <summary>The first bytes of a reusable buffer, which grows as needed.</summary>
    public static Span<byte> Scratch(ref byte[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            buffer = new byte[length];
        }

        return buffer.AsSpan(0, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Copy<T>(ReadOnlySpan<byte> from, int fromStride, Span<byte> to, int toStride, int count)
        where T : struct
    {
        ReadOnlySpan<T> source = MemoryMarshal.Cast<byte, T>(from);
        Span<T> target = MemoryMarshal.Cast<byte, T>(to);
        for (int i = 0; i < count; i++)
        {
            target[i * toStride] = source[i * fromStride];
        }
    }
}
