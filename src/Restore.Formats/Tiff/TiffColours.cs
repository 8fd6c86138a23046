using System.Runtime.InteropServices;
using Restore.Formats.Samples;
using Restore.Formats.Tiff.Codecs;

namespace Restore.Formats.Tiff;

/// <summary>What a page's samples show: palettes become RGB, min-is-white is inverted, and depths under 8 bits fill 0..255.</summary>
internal sealed class TiffColours
{
    private readonly TiffPixels pixels;
    private readonly bool inverts;
    private readonly long[]? palette;

    /// <param name="page">The page.</param>
    /// <param name="usePalette">False where a palette only tints the display of measured channels.</param>
    /// <param name="invert">False where min-is-white only inverts their display.</param>
    /// <param name="trustAlpha">False where the sample that is called alpha is a channel.</param>
    public TiffColours(TiffPage page, bool usePalette, bool invert = true, bool trustAlpha = true)
    {
        pixels = page.Pixels;
        inverts = invert && pixels.Photometric == TiffPhotometric.MinIsWhite && pixels is { Kind: not 'f', IsComplex: false };
        if (usePalette && pixels.Photometric == TiffPhotometric.Palette)
        {
            palette = ReadPalette(page);
        }

        long[] extras = page.Directory.Integers(TiffTag.ExtraSamples) ?? [];
        HasAlpha = pixels.Samples > 1 && (extras is [.., 1] || (trustAlpha && extras is [.., 2]));
        IsPremultiplied = extras is [.., 1];
        bool isColourJpeg = page is { Pixels.Photometric: TiffPhotometric.YCbCr, Compression: TiffCompression.Jpeg, IsPlanar: false };
        bool decodesToRgb = pixels.Photometric == TiffPhotometric.Rgb || isColourJpeg;
        IsRgb = palette is not null || (decodesToRgb && pixels.Samples == (HasAlpha ? 4 : 3));
    }

    public bool HasPalette => palette is not null;

    /// <summary>Whether the last sample is alpha.</summary>
    public bool HasAlpha { get; }

    public bool IsPremultiplied { get; }

    public bool IsRgb { get; }

    /// <summary>The samples of a pixel as shown, alpha included.</summary>
    public int Samples => HasPalette ? 3 : pixels.Samples;

    public SampleType Type => HasPalette ? SampleType.UInt8 : pixels.Type;

    public double? Top => pixels.Kind switch
    {
        'f' => null,
        _ when pixels.IsComplex => null,
        _ when HasPalette || Stretches => byte.MaxValue,
        'i' => Math.ScaleB(1, pixels.Bits - 1) - 1,
        _ => Math.ScaleB(1, pixels.Bits) - 1,
    };

    private bool Stretches => pixels is { Bits: < 8, Kind: 'u' };

    /// <summary>What a stored value becomes, for a page with no palette.</summary>
    public double Shown(double stored)
    {
        double value = Stretches ? Math.Floor(stored * 255 / ((1 << pixels.Bits) - 1) + 0.5) : stored;
        if (!inverts)
        {
            return value;
        }

        return pixels.Kind == 'i' ? -1 - value : Top!.Value - value;
    }

    public void LookUp(ReadOnlySpan<byte> indices, int colour, Span<byte> shown)
    {
        ReadOnlySpan<long> table = palette.AsSpan(colour << pixels.Bits);
        ReadOnlySpan<ushort> wide = MemoryMarshal.Cast<byte, ushort>(indices);
        for (int i = 0; i < shown.Length; i++)
        {
            shown[i] = (byte)table[pixels.Bits > 8 ? wide[i] : indices[i]];
        }
    }

    public void Adjust(Span<byte> samples, int sample)
    {
        if (Stretches)
        {
            int top = (1 << pixels.Bits) - 1;
            foreach (ref byte value in samples)
            {
                value = (byte)((value * 255 + top / 2) / top);
            }
        }

        if (inverts && !(HasAlpha && sample == pixels.Samples - 1))
        {
            long mask = pixels.Kind switch
            {
                'i' => -1,
                _ when Stretches => byte.MaxValue,
                _ => -1L >>> (64 - pixels.Bits),
            };
            byte[] ones = SampleBytes.Of(mask, Type.Size());
            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] ^= ones[i & (ones.Length - 1)];
            }
        }
    }

    private static long[] ReadPalette(TiffPage page)
    {
        long[] entries = page.Directory.Integers(TiffTag.ColorMap) ?? [];
        if (entries.Length != 3 << page.Pixels.Bits)
        {
            throw new InvalidDataException("its palette is missing or has the wrong length");
        }

        // Entries have 16 bits, though some programs write only 8.
        return Array.Exists(entries, entry => entry > byte.MaxValue) ? Array.ConvertAll(entries, entry => entry >> 8) : entries;
    }
}
