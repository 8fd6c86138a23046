using Restore.Formats.Samples;

namespace Restore.Formats.Zeiss;

/// <summary>What the pixels of a sub-block are.</summary>
/// <param name="Type">Of a sample, or of each part of a complex one.</param>
/// <param name="Samples">1, or blue, green and red, perhaps with a fourth that means nothing.</param>
/// <param name="IsComplex">Whether a sample is a real and an imaginary part.</param>
internal sealed record CziPixels(SampleType Type, int Samples = 1, bool IsComplex = false)
{
    public int Colours => Math.Min(Samples, 3);

    public int SampleSize => Type.Size() * (IsComplex ? 2 : 1);

    public int Size => SampleSize * Samples;

    public static CziPixels Of(int code) => code switch
    {
        0 => new(SampleType.UInt8),
        1 => new(SampleType.UInt16),
        2 => new(SampleType.Float32),
        3 => new(SampleType.UInt8, 3),
        4 => new(SampleType.UInt16, 3),
        8 => new(SampleType.Float32, 3),
        9 => new(SampleType.UInt8, 4),
        10 => new(SampleType.Float32, IsComplex: true),
        11 => new(SampleType.Float32, 3, IsComplex: true),
        12 => new(SampleType.Int32),
        13 => new(SampleType.Float64),
        _ => throw new NotSupportedException($"its pixel type, number {code}, is unknown. Export it as OME-TIFF"),
    };

    /// <summary>Which sample of a pixel a channel of the image is, where its colours run red, green, blue.</summary>
    public int SampleOf(int channel) => Colours - 1 - channel % Colours;
}
