namespace Restore.App;

internal enum FileKind
{
    Unknown,
    Tiff,
    Fits,
    Numpy,
    Png,
    Jpeg,
    Bmp,
    Webp,
    Gzip,
}

/// <summary>Tells formats apart by their first bytes.</summary>
internal static class FileSignature
{
    public const int Length = 12;

    public static FileKind Of(InputFile file) => Of(file.Read(0, Math.Min(Length, file.Length)));

    public static FileKind Of(ReadOnlySpan<byte> start) => start switch
    {
        [0x49, 0x49, 42 or 43, 0, ..] or [0x4D, 0x4D, 0, 42 or 43, ..] => FileKind.Tiff,
        [0xFF, 0xD8, 0xFF, ..] => FileKind.Jpeg,
        [0x1F, 0x8B, ..] => FileKind.Gzip,
        [0x89, .. var rest] when rest.StartsWith("PNG"u8) => FileKind.Png,
        [0x93, .. var rest] when rest.StartsWith("NUMPY"u8) => FileKind.Numpy,
        _ when start.StartsWith("SIMPLE  ="u8) => FileKind.Fits,
        _ when start.StartsWith("BM"u8) => FileKind.Bmp,
        _ when start.StartsWith("RIFF"u8) && start.EndsWith("WEBP"u8) => FileKind.Webp,
        _ => FileKind.Unknown,
    };
}
