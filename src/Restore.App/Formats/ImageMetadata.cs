namespace Restore.App;

/// <summary>What is carried from an input to those outputs that can hold it.</summary>
internal sealed record ImageMetadata
{
    /// <summary>Opens a reader in which alpha follows the last channel. Writers copy it by themselves.</summary>
    public Func<ImageReader>? Alpha { get; init; }

    /// <summary>Whether the colours are already multiplied by alpha.</summary>
    public bool IsPremultiplied { get; init; }

    public byte[]? IccProfile { get; init; }

    /// <summary>Seconds between time points.</summary>
    public double? TimeStep { get; init; }

    /// <summary>How Restore made the file, if it did.</summary>
    public string? Provenance { get; init; }
}
