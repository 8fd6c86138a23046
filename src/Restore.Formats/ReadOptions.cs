namespace Restore.Formats;

/// <param name="Axes">Names for the stored axes, slowest first (--axes).</param>
/// <param name="Hdu">The FITS extension: a number, a name, or a name and a version (--hdu).</param>
internal sealed record ReadOptions(string? Axes = null, string? Hdu = null);
