using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Fits;

/// <summary>Rows are read in the order stored, so the first is the one that astronomers draw at the bottom.</summary>
internal sealed class FitsReader : ImageReader
{
    private readonly RawArray? array;
    private readonly FitsTiles? tiles;
    private readonly bool flipsSigns;

    public FitsReader(InputFile file, ReadOptions options) : base(file)
    {
        (FitsHeader primary, FitsHeader header) = FitsUnits.Choose(file, options.Hdu, Warn);
        long[] lengths = header.ImageLengths is [var only] ? [1, only] : header.ImageLengths;
        StoredAxes axes = StoredAxes.Resolve(lengths, FitsMetadata.ReadAxes(header, lengths), options.Axes);
        SampleType stored = header.TypeOf(header.IsCompressed ? "ZBITPIX" : "BITPIX");
        SampleEncoding encoding = FitsSamples.ReadEncoding(header, stored);
        flipsSigns = encoding.Type != stored;
        if (header.IsCompressed)
        {
            tiles = new FitsTiles(file, header, axes, stored);
        }
        else
        {
            array = new RawArray(header.DataOffset, axes, stored.Size(), bigEndian: true);
            file.CheckHolds(0, array.End);
        }

        Description = FitsMetadata.Describe(header, axes.Describe(encoding), axes) with
        {
            Metadata = new ImageMetadata { Fits = FitsMetadata.Of(primary, header, axes) },
        };
    }

    public override ImageDescription Description { get; }

    public override string Format => tiles is null ? "FITS" : "FITS (compressed tiles)";

    protected override bool IsColumnMajor => array?.IsColumnMajor ?? false;

    protected override Shape? Tile => tiles?.Tile;

    protected override void Fill(int time, int channel, Region region, Span<byte> destination)
    {
        array?.Read(File, time, channel, region, destination);
        tiles?.Read(time, channel, region, destination);
        if (flipsSigns)
        {
            FitsSamples.FlipSigns(destination, Description.SampleType);
        }
    }
}
