namespace Restore.Formats;

/// <summary>What a file may not say about itself.</summary>
public sealed class OpenOptions
{
    /// <summary>Names for the stored axes, slowest first, such as <c>ZCYX</c>.</summary>
    public string? Axes { get; init; }

    /// <summary>The extension of a FITS file: a number, a name, or a name and a version such as <c>SCI,2</c>.</summary>
    public string? Hdu { get; init; }

    /// <summary>One image of a file that holds several, counted from 1. By default it is the first, with a warning.</summary>
    public int? Series { get; init; }

    /// <summary>
    /// Whether the path is a folder or a wildcard whose files, in natural order, are one image. They are slices unless
    /// <see cref="Axes"/> starts with another letter.
    /// </summary>
    public bool Sequence { get; init; }
}
