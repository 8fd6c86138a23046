using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Restore.Formats.Samples;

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
            case 16:
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, UInt128>(samples), MemoryMarshal.Cast<byte, UInt128>(samples));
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
            case 8:
                Copy<ulong>(from, fromStride, to, toStride, count);
                break;
            default:
                Copy<UInt128>(from, fromStride, to, toStride, count);
                break;
        }
    }

    /// <summary>Rebuilds samples from planes of bytes: all their first bytes, then all their second, and so on.</summary>
    public static void Interleave(ReadOnlySpan<byte> planes, Span<byte> samples, int size)
    {
        int count = planes.Length / size;
        for (int plane = 0; plane < size && count > 0; plane++)
        {
            Copy(planes[(plane * count)..], 1, samples[plane..], size, count, 1);
        }
    }

    /// <summary>The number in up to 8 bytes.</summary>
    public static long Unsigned(ReadOnlySpan<byte> bytes, bool bigEndian)
    {
        long value = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            value = value << 8 | bytes[bigEndian ? i : bytes.Length - 1 - i];
        }

        return value;
    }

    /// <summary>The low bytes of a number, in the machine's order.</summary>
    public static byte[] Of(long bits, int size) => BitConverter.GetBytes(bits)[BitConverter.IsLittleEndian ? ..size : ^size..];

    /// <summary>One sample, in the machine's order.</summary>
    public static byte[] Of(double value, SampleType type) => type switch
    {
        SampleType.Float16 => BitConverter.GetBytes((Half)value),
        SampleType.Float32 => BitConverter.GetBytes((float)value),
        SampleType.Float64 => BitConverter.GetBytes(value),
        _ => Of(type == SampleType.UInt64 ? (long)(ulong)value : (long)value, type.Size()),
    };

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
