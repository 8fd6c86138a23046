using Restore.Formats.Photographs;
using Restore.Formats.Samples;

namespace Restore.Formats;

/// <summary>All about an image but its pixels: Times x Channels volumes of one shape.</summary>
internal sealed record ImageDescription(Shape Shape)
{
    public int Times { get; init; } = 1;

    /// <summary>Colours count as channels; alpha does not.</summary>
    public int Channels { get; init; } = 1;

    public SampleEncoding Encoding { get; init; } = new(SampleType.Float32);

    public SampleType SampleType => Encoding.Type;

    /// <summary>Null unless the file holds complex numbers. The encoding is then that of their intensities.</summary>
    public ComplexSamples? Complex { get; init; }

    /// <summary>The value at the top of the stored integer type; null for floating point.</summary>
    public double? Saturation { get; init; }

    /// <summary>The pixel spacing as the file states it, perhaps in part or in a unit that is no length.</summary>
    public Calibration? Calibration { get; init; }

    /// <summary>The voxel size in nm, if the file gives a lateral one. Z is 0 where the slice spacing is unknown.</summary>
    public VoxelSize? Voxel
    {
        get => Calibration?.InNanometres();
        init => Calibration = value is { } voxel ? Calibration.From(voxel) : null;
    }

    /// <summary>Empty, or one name for each channel.</summary>
    public IReadOnlyList<string> ChannelNames { get; init; } = [];

    /// <summary>Whether the three channels are red, green and blue.</summary>
    public bool IsRgb { get; init; }

    /// <summary>Whether a TIFF is to hold colours and bands as pages, and not as the samples of a pixel.</summary>
    public bool HasPagePerChannel { get; init; }

    public ImageMetadata Metadata { get; init; } = new();

    /// <summary>Whether the values are light under the curve of sRGB. Floating point has no white to count from.</summary>
    public bool IsSrgb => SampleType is SampleType.UInt8 or SampleType.UInt16 && ToneCurves.Of(Metadata) switch
    {
        ToneCurve.Srgb => true,
        ToneCurve.Linear => false,
        _ => Metadata.IsSrgbByCustom,
    };

    /// <summary>The colour profile, if its colour space is that of the pixels. A picture may hold no other.</summary>
    public byte[]? FittingProfile =>
        Metadata.IccProfile is { Length: > 20 } profile && profile.AsSpan(16).StartsWith(Channels == 3 ? "RGB "u8 : "GRAY"u8) ? profile : null;

    /// <summary>TCZYX, without those of T, C and Z that have length 1.</summary>
    public string Axes => (Times > 1 ? "T" : "") + (Channels > 1 ? "C" : "") + (Shape.Depth > 1 ? "Z" : "") + "YX";

    /// <summary>Without all that says that the values are sRGB.</summary>
    public ImageDescription AsLinear() =>
        IsSrgb ? this with { Metadata = Metadata with { IsSrgbByCustom = false, IccProfile = null, PngChunks = [], Exif = null } } : this;

    public string? ChannelName(int channel) => channel < ChannelNames.Count && ChannelNames[channel] != "" ? ChannelNames[channel] : null;

    /// <summary>The length of each named axis; 1 for a letter outside TCZYX.</summary>
    public long[] Lengths(string axes)
    {
        long[] lengths = new long[axes.Length];
        for (int i = 0; i < axes.Length; i++)
        {
            lengths[i] = axes[i] switch { 'T' => Times, 'C' => Channels, 'Z' => Shape.Depth, 'Y' => Shape.Height, 'X' => Shape.Width, _ => 1 };
        }

        return lengths;
    }

    /// <summary>Guards readers and writers against a caller's slip, which would touch the wrong pixels.</summary>
    public void CheckInside(int time, int channel, Region region)
    {
        bool inside = (uint)time < Times && (uint)channel < Channels + (Metadata.Alpha is null ? 0 : 1);
        for (int axis = 0; axis < 3; axis++)
        {
            inside &= region.Start(axis) >= 0 && region.Size[axis] > 0 && region.Size[axis] <= Shape[axis] - region.Start(axis);
        }

        if (!inside)
        {
            throw new ArgumentOutOfRangeException(nameof(region), $"Time {time}, channel {channel}, {region} lies outside the image.");
        }
    }
}
