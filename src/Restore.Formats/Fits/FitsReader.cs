using System.Runtime.InteropServices;
using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Fits;

/// <summary>Rows are read in the order stored, so the first is the one that astronomers draw at the bottom.</summary>
internal sealed class FitsReader : ImageReader
{
    private readonly RawArray? array;
    private readonly FitsTiles? tiles;
    private readonly double? constant;
    private readonly bool flipsSigns;

    public FitsReader(InputFile file, ReadOptions options) : base(file)
    {
        List<FitsHeader> units = FitsUnits.Of(file);
        FitsHeader header = FitsUnits.Choose(units, options.Hdu, Warn);
        long[] lengths = header.ImageLengths is [var only] ? [1, only] : header.ImageLengths;
        bool assumesColours = options is { SeesColourPlanes: true, Axes: null } && FitsMetadata.ShowsColourPlanes(header, lengths);
        StoredAxes axes = StoredAxes.Resolve(lengths, FitsMetadata.ReadAxes(header, lengths, assumesColours), options.Axes);
        constant = header.IsConstant ? header.Number("PIXVALUE") : null;
        SampleType stored = constant is null ? header.TypeOf(header.IsCompressed ? "ZBITPIX" : "BITPIX") : SampleType.Float64;
        SampleEncoding encoding = constant is null ? FitsSamples.ReadEncoding(header, stored) : new(stored);
        flipsSigns = encoding.Type != stored;
        if (header.IsCompressed)
        {
            tiles = new FitsTiles(file, header, axes, stored);
        }
        else if (constant is null)
        {
            array = new RawArray(header.DataOffset, axes, stored.Size(), bigEndian: true);
            file.CheckHolds(0, array.End);
        }

        bool IsOtherImage(FitsHeader unit) =>
            unit != header && unit.HasImage && (unit.Name == header.Name || !FitsCompanions.DescribesAnotherImage(unit));
        FitsMetadata metadata = FitsMetadata.Of(units[0], header, axes) with
        {
            AssumesColours = assumesColours,
            Itself = FitsCompanions.Describe(units, header),
            Companions = FitsCompanions.Of(units, header),
            HasOtherImages = units.Exists(IsOtherImage),
            Extensions = FitsExtensions.Of(file.Path, units, header),
        };
        Description = FitsMetadata.Describe(header, axes.Describe(encoding), axes) with { Metadata = new() { Fits = metadata } };
    }

    public override ImageDescription Description { get; }

    public override string Format => tiles is null ? "FITS" : "FITS (compressed tiles)";

    protected override bool IsColumnMajor => array?.IsColumnMajor ?? false;

    protected override Shape? Tile => tiles?.Tile;

    protected override void Fill(int time, int channel, Region region, Span<byte> destination)
    {
        array?.Read(File, time, channel, region, destination);
        tiles?.Read(time, channel, region, destination);
        if (constant is { } value)
        {
            MemoryMarshal.Cast<byte, double>(destination).Fill(value);
        }

        if (flipsSigns)
        {
            FitsSamples.FlipSigns(destination, Description.SampleType);
        }
    }
}
