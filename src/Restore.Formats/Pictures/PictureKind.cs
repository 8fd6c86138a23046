namespace Restore.Formats.Pictures;

/// <summary>The formats that ImageSharp decodes for us.</summary>
internal enum PictureKind
{
    Png,
    Jpeg,
    Bmp,
    Webp,
}
