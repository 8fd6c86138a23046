using Restore.Formats.Storage;
using Restore.Formats.Tiff.Codecs;

namespace Restore.Formats.Tiff;

/// <summary>Where a page's strips or tiles, both called blocks, lie in the file and how they are coded.</summary>
internal sealed class TiffPage
{
    private readonly long[] offsets;
    private readonly long[]? byteCounts;

    /// <summary>Checks every block against the length of the file.</summary>
    public TiffPage(InputFile file, TiffDirectory directory, TiffPixels pixels)
    {
        Directory = directory;
        Pixels = pixels;
        Compression = TiffCompressions.Of(directory.Integer(TiffTag.Compression, 1));
        bool predicts = Compression is TiffCompression.Lzw or TiffCompression.Deflate or TiffCompression.Zstandard;
        Predictor = predicts ? directory.Integer(TiffTag.Predictor, 1) : 1;
        IsPlanar = pixels.Samples > 1 && directory.Integer(TiffTag.PlanarConfiguration, 1) == 2;
        HasReversedBits = directory.Integer(TiffTag.FillOrder, 1) == 2;
        IsTiled = directory.Has(TiffTag.TileWidth);
        long width = IsTiled ? directory.Integer(TiffTag.TileWidth, 0) : pixels.Width;
        long StripHeight() => directory.Integer(TiffTag.RowsPerStrip, 0) is > 0 and var rows ? Math.Min(rows, pixels.Height) : pixels.Height;
        long height = IsTiled ? directory.Integer(TiffTag.TileHeight, 0) : StripHeight();
        if (width is < 1 or > Limits.AxisLength || height is < 1 or > Limits.AxisLength)
        {
            throw new InvalidDataException($"it claims tiles of {height} x {width}");
        }

        BlockHeight = (int)height;
        BlockWidth = (int)width;
        CheckSupported();
        RowBytes = (int)((width * BlockSamples * pixels.Bits + 7) / 8);
        offsets = directory.Integers(TiffTag.TileOffsets) ?? directory.Integers(TiffTag.StripOffsets) ?? [];
        byteCounts = directory.Integers(TiffTag.TileByteCounts) ?? directory.Integers(TiffTag.StripByteCounts);
        CheckBlocks(file);
    }

    public TiffDirectory Directory { get; }

    public TiffPixels Pixels { get; }

    public TiffCompression Compression { get; }

    public long Predictor { get; }

    public bool IsPlanar { get; }

    public bool IsTiled { get; }

    public bool HasReversedBits { get; }

    public int BlockHeight { get; }

    public int BlockWidth { get; }

    /// <summary>The samples of a pixel that lie in one block.</summary>
    public int BlockSamples => IsPlanar ? 1 : Pixels.Samples;

    /// <summary>The length of a block's row when decompressed.</summary>
    public int RowBytes { get; }

    /// <summary>The length of all samples when decompressed, for a page of strips.</summary>
    public long Bytes => (long)RowBytes * Pixels.Height * (IsPlanar ? Pixels.Samples : 1);

    private int Across => (Pixels.Width + BlockWidth - 1) / BlockWidth;

    private int Down => (Pixels.Height + BlockHeight - 1) / BlockHeight;

    public int BlockAt(int sample, int y, int x) => ((IsPlanar ? sample : 0) * Down + y / BlockHeight) * Across + x / BlockWidth;

    /// <summary>The rows of a block that lie inside the image.</summary>
    public int RowsOf(int block) => Math.Min(BlockHeight, Pixels.Height - block / Across % Down * BlockHeight);

    public long OffsetOf(int block) => offsets[block];

    public long LengthOf(int block) => Compression == TiffCompression.None ? (long)RowsOf(block) * RowBytes : byteCounts![block];

    /// <summary>GDAL leaves out the blocks that hold no data.</summary>
    public bool IsAbsent(int block) => offsets[block] == 0 && byteCounts?[block] == 0;

    /// <summary>Whether the page is one uncompressed stretch, after which more planes may follow with no directory.</summary>
    public bool IsContiguous()
    {
        bool contiguous = Compression == TiffCompression.None && !IsTiled;
        for (int block = 1; contiguous && block < Down * (IsPlanar ? Pixels.Samples : 1); block++)
        {
            contiguous = offsets[block] == offsets[block - 1] + LengthOf(block - 1);
        }

        return contiguous;
    }

    private void CheckSupported()
    {
        bool decodedWhole = Compression is TiffCompression.Jpeg or TiffCompression.Fax;
        bool UndoesPairs() => Predictor == 1 || (Predictor == 2 && Pixels.Size <= sizeof(long));
        string? lack = null;
        if ((double)BlockWidth * BlockSamples * Pixels.Size * (decodedWhole ? BlockHeight : 1) > Limits.BlockBytes)
        {
            lack = $"a row, strip or tile is over the limit of {Limits.BlockBytes} bytes. Export it with small tiles";
        }
        else if (Predictor is not (1 or 2 or 3) || (Predictor != 1 && !Pixels.IsWhole) || (Pixels.IsComplex && !UndoesPairs()))
        {
            lack = $"it uses predictor {Predictor} on samples of {Pixels.Bits} bits. Export it with no predictor";
        }
        else if (decodedWhole && Pixels.Bits != (Compression == TiffCompression.Jpeg ? 8 : 1))
        {
            lack = $"it uses {Compression} compression on samples of {Pixels.Bits} bits. Export it with LZW or Deflate";
        }
        else if (Pixels.Photometric == TiffPhotometric.YCbCr && (Compression != TiffCompression.Jpeg || IsPlanar)
            && Directory.Integers(TiffTag.YCbCrSubsampling) is not [1, 1])
        {
            lack = "its YCbCr colours are subsampled. Export it as RGB";
        }
        else if (Directory.Integer(TiffTag.ImageDepth, 1) != 1)
        {
            lack = "it keeps a volume in one page (ImageDepth). Export it with a page for each slice";
        }

        if (lack is not null)
        {
            throw new NotSupportedException(lack);
        }
    }

    private void CheckBlocks(InputFile file)
    {
        double blocks = (double)Across * Down * (IsPlanar ? Pixels.Samples : 1);
        if (offsets.Length < blocks || (byteCounts?.Length ?? (Compression == TiffCompression.None ? blocks : 0)) < blocks)
        {
            throw new InvalidDataException($"it does not list all {blocks} of its strips or tiles");
        }

        for (int block = 0; block < blocks; block++)
        {
            bool MayLackBlocks() => Directory.Has(TiffTag.GdalNoData) || Directory.Has(TiffTag.GeoKeyDirectory) || IsTiled;
            if (IsAbsent(block) && MayLackBlocks())
            {
                continue;
            }

            file.CheckHolds(offsets[block], LengthOf(block));
            double most = (double)(byteCounts?[block] ?? LengthOf(block)) * Compression.GreatestRatio();
            if (offsets[block] == 0 || most < (double)RowsOf(block) * RowBytes)
            {
                throw new EndOfStreamException();
            }
        }
    }
}
