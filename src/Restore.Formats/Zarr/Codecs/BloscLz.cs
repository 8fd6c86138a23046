using System.Runtime.CompilerServices;

namespace Restore.Formats.Zarr.Codecs;

/// <summary>Blosc's own compression. Each step's first byte has a length in its top three bits, where 0 means literal bytes.</summary>
internal static class BloscLz
{
    private const int LowBits = 31, LengthShift = 5, LongLength = 7, ShortestMatch = 2, FarDistance = 8191;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unpack(ArraySegment<byte> packed, Span<byte> plain)
    {
        ReadOnlySpan<byte> rest = packed;
        int written = 0;
        while (!rest.IsEmpty)
        {
            // The top bits of the first step hold a version.
            int step = Next(ref rest) & (written == 0 ? LowBits : byte.MaxValue);
            if (step <= LowBits)
            {
                int count = step + 1;
                Check(count <= rest.Length && count <= plain.Length - written);
                rest[..count].CopyTo(plain[written..]);
                rest = rest[count..];
                written += count;
                continue;
            }

            long length = MatchLength(step, ref rest);
            int distance = MatchDistance(step, ref rest);
            Check(distance <= written && length <= plain.Length - written);
            for (long end = written + length; written < end; written++)
            {
                plain[written] = plain[written - distance];
            }
        }

        Check(written == plain.Length);
    }

    private static long MatchLength(int step, ref ReadOnlySpan<byte> rest)
    {
        long length = step >> LengthShift;
        for (bool goesOn = length == LongLength; goesOn;)
        {
            int more = Next(ref rest);
            length += more;
            goesOn = more == byte.MaxValue;
        }

        return length + ShortestMatch;
    }

    private static int MatchDistance(int step, ref ReadOnlySpan<byte> rest)
    {
        int distance = (step & LowBits) << 8 | Next(ref rest);
        if (distance == FarDistance)
        {
            distance += Next(ref rest) << 8 | Next(ref rest);
        }

        return distance + 1;
    }

    private static int Next(ref ReadOnlySpan<byte> rest)
    {
        Check(!rest.IsEmpty);
        int value = rest[0];
        rest = rest[1..];
        return value;
    }

    private static void Check(bool holds)
    {
        if (!holds)
        {
            throw Decompressors.WrongSize();
        }
    }
}
