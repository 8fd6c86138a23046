using Restore.Formats.Samples;

namespace Restore.Formats;

/// <param name="Type">Float32, UInt16 or UInt8 (--type). Null gives float32, or the input's depth for PNG and JPEG.</param>
internal sealed record WriteOptions(SampleType? Type = null)
{
    /// <summary>Whether a colour TIFF is written as an ImageJ hyperstack (--planes).</summary>
    public bool Planes { get; init; }

    public ImageDescription Arrange(ImageDescription image) => image with { HasPagePerChannel = Planes };
}
