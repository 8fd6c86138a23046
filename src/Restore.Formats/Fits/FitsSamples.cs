using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Restore.Formats.Samples;

namespace Restore.Formats.Fits;

/// <summary>
/// FITS has only unsigned bytes and signed wider integers. It stores the other signedness with the
/// top bit flipped, and a BZERO that makes up for it.
/// </summary>
internal static class FitsSamples
{
    public static SampleEncoding ReadEncoding(FitsHeader header, SampleType stored)
    {
        double scale = header.Number("BSCALE") ?? 1;
        double zero = header.Number("BZERO") ?? 0;
        if (scale == 0)
        {
            throw new InvalidDataException("its BSCALE card is 0");
        }

        double? blank = null;
        if (stored.IsInteger())
        {
            blank = header.Number("BLANK") ?? (header.IsCompressed ? header.Number("ZBLANK") : null);
        }

        blank = blank is { } mark && stored.Holds(mark) ? mark : null;
        return stored.IsInteger() && scale == 1 && zero == Shift(Twin(stored))
            ? new SampleEncoding(Twin(stored)) { NoData = blank + zero }
            : new SampleEncoding(stored) { Scale = scale, Zero = zero, NoData = blank };
    }

    /// <summary>The cards that tell how to read samples of this encoding, but for BITPIX.</summary>
    public static IEnumerable<FitsCard> Cards(SampleEncoding encoding)
    {
        double shift = Shift(encoding.Type);
        if (encoding.IsScaled || shift != 0)
        {
            yield return FitsCard.Of("BSCALE", encoding.Scale);
            yield return FitsCard.Of("BZERO", encoding.Zero + encoding.Scale * shift);
        }

        if (encoding.NoData is { } mark)
        {
            yield return FitsCard.Of("BLANK", (shift == 0 ? encoding.Type : Twin(encoding.Type)).Spell(mark - shift));
        }
    }

    /// <summary>Converts samples in the machine's byte order to or from their stored signedness.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FlipSigns(Span<byte> samples, SampleType type)
    {
        if (Shift(type) == 0)
        {
            return;
        }

        int size = type.Size();
        int top = BitConverter.IsLittleEndian ? size - 1 : 0;
        Span<byte> pattern = stackalloc byte[Vector<byte>.Count];
        for (int i = 0; i < pattern.Length; i++)
        {
            pattern[i] = (byte)(i % size == top ? 0x80 : 0);
        }

        var signs = new Vector<byte>(pattern);
        foreach (ref Vector<byte> vector in MemoryMarshal.Cast<byte, Vector<byte>>(samples))
        {
            vector ^= signs;
        }

        for (int i = samples.Length - samples.Length % pattern.Length; i < samples.Length; i++)
        {
            samples[i] ^= pattern[i % pattern.Length];
        }
    }

    // The BZERO of a type that FITS lacks; 0 for the others.
    private static double Shift(SampleType type) =>
        type is SampleType.Int8 or SampleType.UInt16 or SampleType.UInt32 or SampleType.UInt64 ? type.Least() - Twin(type).Least() : 0;

    private static SampleType Twin(SampleType type) => SampleTypes.Find(type.Kind() == 'u' ? 'i' : 'u', type.Size())!.Value;
}
