using Restore.Formats.Sequences;

namespace Restore.Formats;

/// <param name="Axes">Names for the stored axes, slowest first (--axes).</param>
/// <param name="Hdu">The FITS extension: a number, a name, or a name and a version (--hdu).</param>
internal sealed record ReadOptions(string? Axes = null, string? Hdu = null)
{
    /// <summary>One image of a file that holds several, from 1 (--series). Null for the first, with a warning.</summary>
    public int? Series { get; init; }

    /// <summary>The files that together are the image (--sequence). Its path then only stands for them in messages.</summary>
    public SequenceFiles? Sequence { get; init; }

    /// <summary>Whether one file of an OME set stands for the whole set, and not for its own planes alone.</summary>
    public bool JoinsOmeSets { get; init; } = true;

    /// <summary>Whether three planes of a FITS file are colours, where its header shows no third axis.</summary>
    public bool SeesColourPlanes { get; init; } = true;
}
