using Restore.Formats.Samples;

namespace Restore.Formats.Tiff;

/// <summary>What a page's pixels are. Pages that agree in this can form a stack.</summary>
internal sealed record TiffPixels(int Height, int Width, int Samples, int Bits, char Kind, TiffPhotometric Photometric)
{
    /// <summary>Whether each sample is a pair of parts of the kind, whose bits are counted together.</summary>
    public bool IsComplex { get; init; }

    public ComplexSamples? Complex => IsComplex ? ComplexSamples.Of(Kind, Bits) : null;

    /// <summary>The bytes of an unpacked sample.</summary>
    public int Size => IsComplex ? Bits / 8 : Type.Size();

    /// <summary>The narrowest type that holds the stored bits; of complex samples, that of a part.</summary>
    public SampleType Type => Complex?.Part ?? SampleTypes.Find(Kind, Bits switch { <= 8 => 1, <= 16 => 2, <= 32 => 4, _ => 8 })!.Value;

    /// <summary>Whether samples fill their type, so that they need no unpacking.</summary>
    public bool IsWhole => Bits == 8 * Size;

    /// <summary>Describes any page, even one that <see cref="CheckSupported"/> refuses.</summary>
    public static TiffPixels Of(TiffDirectory directory)
    {
        long samples = directory.Integer(TiffTag.SamplesPerPixel, 1);
        return new TiffPixels(
            int.CreateSaturating(directory.Integer(TiffTag.Height, 0)),
            int.CreateSaturating(directory.Integer(TiffTag.Width, 0)),
            int.CreateSaturating(samples),
            int.CreateSaturating(Common(TiffTag.BitsPerSample)),
            Common(TiffTag.SampleFormat) switch { 1 or 4 => 'u', 2 or 5 => 'i', 3 or 6 => 'f', _ => '?' },
            (TiffPhotometric)directory.Integer(TiffTag.Photometric, (int)TiffPhotometric.MinIsBlack))
        {
            IsComplex = Common(TiffTag.SampleFormat) is 5 or 6,
        };

        long Common(TiffTag tag)
        {
            if (directory.Integers(tag) is not { } values)
            {
                return 1;
            }

            int count = (int)Math.Clamp(samples, 1, values.Length);
            return values.AsSpan(0, count).ContainsAnyExcept(values[0]) ? -1 : values[0];
        }
    }

    public void CheckSupported()
    {
        if (Height < 1 || Width < 1 || Samples is < 1 or > ushort.MaxValue)
        {
            throw new InvalidDataException($"it claims {Height} x {Width} pixels of {Samples} samples");
        }

        string? lack = this switch
        {
            { Height: > Limits.AxisLength } or { Width: > Limits.AxisLength } => $"its size, {Height} x {Width}, is over the limit of {Limits.AxisLength} pixels on an axis. Split it",
            { IsComplex: true, Complex: null } => $"its complex samples have {Bits} bits. Export it as CInt16 or CFloat32",
            { IsComplex: true, Photometric: not TiffPhotometric.Palette } => null,
            { Kind: '?' } or { Bits: -1 } => "its samples differ in type, or have an unknown one. Export it with 8, 16 or 32 bits",
            { Bits: < 1 or > 64 } or { Kind: 'f', Bits: not (16 or 32 or 64) } => $"its samples have {Bits} bits. Export it with 8, 16 or 32 bits",
            { Photometric: TiffPhotometric.Palette } and not { Samples: 1, Bits: <= 16, Kind: 'u' } => "its palette has extra samples or too many entries. Export it as RGB",
            _ => null,
        };
        if (lack is not null)
        {
            throw new NotSupportedException(lack);
        }
    }
}
