using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Mrc;

/// <summary>MRC2014, and the older files of MRC, CCP4 and IMOD. Sections, rows and columns stay as they are stored.</summary>
internal sealed class MrcReader : ImageReader
{
    private const int LeastValueAt = 76, GreatestValueAt = 80, SpaceGroupAt = 88, ImodStampAt = 152, ImodFlagsAt = 156;
    private const int ImodStamp = 1146047817, ImodSignedBytes = 1;
    private const int ImagesGroup = 0, FirstVolumesGroup = 401, LastVolumesGroup = 630;
    private const int RgbMode = 16;
    private const double AngstromsPerNanometre = 10;

    // Their sections are particles or tilts, though their headers are often those of a volume.
    private static readonly string[] ImageStackExtensions = [".mrcs", ".st"];

    private readonly MrcHeader header;
    private readonly RawArray array;

    public MrcReader(InputFile file, ReadOptions options) : base(file)
    {
        header = MrcHeader.Read(file);
        SampleType type = TypeOfMode();
        StoredAxes stated = StatedAxes();
        StoredAxes axes = StoredAxes.Resolve(stated.Lengths, stated.Names, options.Axes);
        array = new RawArray(header.DataOffset, axes, type.Size(), header.IsBigEndian);
        file.CheckHolds(0, array.End);
        Description = axes.Describe(new SampleEncoding(type)) with
        {
            IsRgb = header.Mode == RgbMode && axes.Names[^1] == 'C',
            Calibration = Calibration.Of(Spacing(2), Spacing(1), Spacing(0), "nm"),
        };
    }

    public override ImageDescription Description { get; }

    public override string Format => "MRC";

    protected override bool IsColumnMajor => array.IsColumnMajor;

    protected override void Fill(int time, int channel, Region region, Span<byte> destination) =>
        array.Read(File, time, channel, region, destination);

    private double Spacing(int axis) => Math.Round(header.CellLength(axis) / header.Intervals(axis) / AngstromsPerNanometre, 9);

    private SampleType TypeOfMode() => header.Mode switch
    {
        0 => HasSignedBytes() ? SampleType.Int8 : SampleType.UInt8,
        1 => SampleType.Int16,
        2 => SampleType.Float32,
        6 => SampleType.UInt16,
        12 => SampleType.Float16,
        RgbMode => SampleType.UInt8,
        _ => throw header.UnknownMode(),
    };

    /// <summary>The standard says that they are, but many programs write unsigned ones, which the stated range then shows.</summary>
    private bool HasSignedBytes()
    {
        if (header.Int32(ImodStampAt) == ImodStamp)
        {
            return (header.Int32(ImodFlagsAt) & ImodSignedBytes) != 0;
        }

        double least = header.Single(LeastValueAt), greatest = header.Single(GreatestValueAt);
        if (least < 0 && least <= greatest)
        {
            return true;
        }

        return header.HasMapMark && !(greatest > sbyte.MaxValue);
    }

    private StoredAxes StatedAxes()
    {
        StoredAxes sections = SectionAxes();
        long[] lengths = [.. sections.Lengths, header.Count(1), header.Count(0)];
        return header.Mode == RgbMode ? new(sections.Names + "YXC", [.. lengths, 3]) : new(sections.Names + "YX", lengths);
    }

    private StoredAxes SectionAxes()
    {
        int sections = header.Count(2), perVolume = header.Intervals(2), group = header.Int32(SpaceGroupAt);
        if (group is >= FirstVolumesGroup and <= LastVolumesGroup)
        {
            return perVolume > 0 && sections % perVolume == 0
                ? new("TZ", [sections / perVolume, perVolume])
                : throw new InvalidDataException($"its {sections} sections do not make volumes of {perVolume}");
        }

        // Older programs give their volumes the group of images too, but a cell as deep as the stack.
        bool isNamedStack = ImageStackExtensions.Contains(Path.GetExtension(File.Path), StringComparer.OrdinalIgnoreCase);
        bool areImages = group == ImagesGroup && (isNamedStack || (header.HasMapMark && perVolume == 1));
        return new(areImages ? "T" : "Z", [sections]);
    }
}
