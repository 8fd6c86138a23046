namespace Restore.Formats.Pictures;

/// <summary>The pixels that one pass of a PNG holds: its first row and column, and their steps.</summary>
internal sealed record PngPass(int Top, int Left, int RowStep, int ColumnStep)
{
    public static PngPass[] Plain { get; } = [new(0, 0, 1, 1)];

    public static PngPass[] Interlaced { get; } =
        [new(0, 0, 8, 8), new(0, 4, 8, 8), new(4, 0, 8, 4), new(0, 2, 4, 4), new(2, 0, 4, 2), new(0, 1, 2, 2), new(1, 0, 2, 1)];

    public long Rows(PictureHeader header) => (header.Height - Top + RowStep - 1) / RowStep;

    public long Columns(PictureHeader header) => (header.Width - Left + ColumnStep - 1) / ColumnStep;

    /// <summary>Every row starts with a filter byte, and a pass with no columns has no rows.</summary>
    public long Bytes(PictureHeader header, int bitsPerPixel) =>
        Columns(header) == 0 ? 0 : Rows(header) * (1 + (Columns(header) * bitsPerPixel + 7) / 8);
}
