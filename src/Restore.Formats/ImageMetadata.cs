using Restore.Formats.Fits;
using Restore.Formats.Photographs;
using Restore.Formats.Pictures;
using Restore.Formats.Tiff;

namespace Restore.Formats;

/// <summary>What is carried from an input to those outputs that can hold it.</summary>
internal sealed record ImageMetadata
{
    /// <summary>Opens a reader in which alpha follows the last channel. Writers copy it by themselves.</summary>
    public Func<ImageReader>? Alpha { get; init; }

    /// <summary>Whether the colours are already multiplied by alpha.</summary>
    public bool IsPremultiplied { get; init; }

    public byte[]? IccProfile { get; init; }

    public ExifData? Exif { get; init; }

    /// <summary>Whether the values are sRGB by the custom of their format, as in JPEG, unless the file calls them linear.</summary>
    public bool IsSrgbByCustom { get; init; }

    /// <summary>The chunks of a PNG that say how to show its colours.</summary>
    public IReadOnlyList<PngChunk> PngChunks { get; init; } = [];

    /// <summary>GeoTIFF tags, authorship and orientation.</summary>
    public IReadOnlyList<TiffField> TiffFields { get; init; } = [];

    public bool IsGeoreferenced { get; init; }

    /// <summary>Empty, or ImageJ's lookup table for each channel.</summary>
    public IReadOnlyList<byte[]> Tints { get; init; } = [];

    public FitsMetadata? Fits { get; init; }

    public FileOptics? Optics { get; init; }

    /// <summary>Seconds between time points.</summary>
    public double? TimeStep { get; init; }

    /// <summary>How Restore made the file, if it did.</summary>
    public string? Provenance { get; init; }
}
