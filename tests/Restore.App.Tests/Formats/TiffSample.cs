using BitMiracle.LibTiff.Classic;
using Tag = BitMiracle.LibTiff.Classic.TiffTag;

namespace Restore.App.Tests;

/// <summary>A TIFF written by LibTiff, whose directories and codecs owe nothing to ours.</summary>
internal sealed record TiffSample(int Height, int Width, int Bits = 8, int Samples = 1)
{
    public string Mode { get; init; } = "w";

    public Compression Compression { get; init; } = Compression.NONE;

    public Photometric Photometric { get; init; } = Photometric.MINISBLACK;

    public bool Tiled { get; init; }

    public string? Description { get; init; }

    public Action<Tiff>? Tags { get; init; }

    /// <summary>Takes pages of packed rows.</summary>
    public string Save(string path, byte[] pages)
    {
        int rowBytes = (Width * Samples * Bits + 7) / 8;
        using Tiff tiff = Tiff.Open(path, Mode);
        foreach (byte[] page in pages.Chunk(Height * rowBytes))
        {
            tiff.SetField(Tag.IMAGEWIDTH, Width);
            tiff.SetField(Tag.IMAGELENGTH, Height);
            tiff.SetField(Tag.BITSPERSAMPLE, Bits);
            tiff.SetField(Tag.SAMPLESPERPIXEL, Samples);
            tiff.SetField(Tag.PLANARCONFIG, PlanarConfig.CONTIG);
            tiff.SetField(Tag.COMPRESSION, Compression);
            tiff.SetField(Tag.PHOTOMETRIC, Photometric);
            if (Description is not null)
            {
                tiff.SetField(Tag.IMAGEDESCRIPTION, Description);
            }

            Tags?.Invoke(tiff);
            if (Tiled)
            {
                WriteTiles(tiff, page, rowBytes);
            }
            else
            {
                tiff.SetField(Tag.ROWSPERSTRIP, Height);
                tiff.WriteEncodedStrip(0, page, page.Length);
            }

            tiff.WriteDirectory();
        }

        return path;
    }

    private void WriteTiles(Tiff tiff, byte[] page, int rowBytes)
    {
        const int Side = 16;
        tiff.SetField(Tag.TILEWIDTH, Side);
        tiff.SetField(Tag.TILELENGTH, Side);
        int across = (Width + Side - 1) / Side, tileRow = Side * Samples * Bits / 8;
        for (int index = 0; index < tiff.NumberOfTiles(); index++)
        {
            byte[] tile = new byte[Side * tileRow];
            int top = index / across * Side, left = index % across * tileRow;
            for (int y = top; y < Math.Min(top + Side, Height); y++)
            {
                Array.Copy(page, y * rowBytes + left, tile, (y - top) * tileRow, Math.Min(tileRow, rowBytes - left));
            }

            tiff.WriteEncodedTile(index, tile, tile.Length);
        }
    }
}
