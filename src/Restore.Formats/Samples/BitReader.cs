using System.Numerics;
using System.Runtime.CompilerServices;

namespace Restore.Formats.Samples;

/// <summary>Reads bits, highest first.</summary>
internal ref struct BitReader(ReadOnlySpan<byte> bytes)
{
    private readonly ReadOnlySpan<byte> bytes = bytes;
    private int next;
    private ulong held;
    private int count;

    /// <summary>The next 0 to 32 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Read(int width)
    {
        while (count < width)
        {
            Load();
        }

        count -= width;
        ulong value = held >> count;
        held -= value << count;
        return (uint)value;
    }

    /// <summary>Counts the zeros before the next one, and reads past that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint ReadUnary()
    {
        int zeros = 0;
        while (held == 0)
        {
            zeros += count;
            count = 0;
            Load();
        }

        int top = BitOperations.Log2(held);
        zeros += count - 1 - top;
        count = top;
        held -= 1UL << top;
        return (uint)zeros;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load()
    {
        held = held << 8 | (next < bytes.Length ? bytes[next++] : throw new EndOfStreamException());
        count += 8;
    }
}
