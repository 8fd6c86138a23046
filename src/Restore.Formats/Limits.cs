namespace Restore.Formats;

/// <summary>Bounds on what a header may claim, checked before anything is allocated. docs/formats.md lists them.</summary>
internal static class Limits
{
    public const int AxisLength = 1 << 24;
    public const long Pixels = 1L << 44;
    public const int Planes = 1 << 24;

    /// <summary>PNG, JPEG, BMP and WebP are held in memory whole.</summary>
    public const long PicturePixels = 1L << 29;

    public const int PictureBytes = 2_000_000_000;

    /// <summary>One header, description or tag.</summary>
    public const int MetadataBytes = 64 << 20;

    /// <summary>What must be decoded in one piece: a row, a JPEG strip or a FITS tile.</summary>
    public const int BlockBytes = 1 << 30;

    /// <summary>A LIF file describes all its images in one header.</summary>
    public const int LifHeaderBytes = 512 << 20;

    public const int XmlDepth = 64;
}
