using Restore.Formats.Samples;
using Restore.Formats.Storage;

namespace Restore.Formats.Mrc;

/// <summary>The MRC of Priism and softWoRx, whose sections run through slices, wavelengths and time points.</summary>
internal sealed class DeltaVisionReader : ImageReader
{
    private const int IntegersAt = 128, FloatsAt = 130, ImageTypeAt = 160, LensAt = 162;
    private const int TimesAt = 180, OrderAt = 182, ChannelsAt = 196, WavelengthsAt = 198;
    private const int MostWavelengths = 5, ElectronTiltSeries = 5;

    // Among the floats that the extended header has for each section.
    private const int SecondsField = 1, ExcitationField = 10, EmissionField = 11;

    // In nm. Filters with no colour have numbers outside this range, and the polariser of DIC has a negative one.
    private const double ShortestLight = 200, LongestLight = 2000;

    // In micrometres.
    private const double FinestPixel = 0.01;

    private readonly MrcHeader header;
    private readonly RawArray array;

    public DeltaVisionReader(InputFile file, ReadOptions options) : base(file)
    {
        header = MrcHeader.Read(file);
        SampleType type = TypeOfMode();
        StoredAxes axes = ChooseAxes(options.Axes);
        array = new RawArray(header.DataOffset, axes, type.Size(), header.IsBigEndian);
        file.CheckHolds(0, array.End);
        Description = axes.Describe(new SampleEncoding(type)) with
        {
            Calibration = Spacing(),
            Metadata = new() { Optics = IsElectronic ? null : Optics(axes), TimeStep = TimeStep(axes) },
        };
    }

    public override ImageDescription Description { get; }

    public override string Format => "DeltaVision";

    protected override bool IsColumnMajor => array.IsColumnMajor;

    private bool IsElectronic => header.Int16(ImageTypeAt) == ElectronTiltSeries;

    private int StatedChannels => Math.Max(1, (int)header.Int16(ChannelsAt));

    protected override void Fill(int time, int channel, Region region, Span<byte> destination) =>
        array.Read(File, time, channel, region, destination);

    private static double? Light(double? wavelength) => wavelength is >= ShortestLight and <= LongestLight ? wavelength : null;

    private static long Section(StoredAxes axes, int time, int channel) => axes.Index(time, channel, 0) / axes.Lengths[^1] / axes.Lengths[^2];

    private SampleType TypeOfMode() => header.Mode switch
    {
        0 => SampleType.UInt8,
        1 or 5 => SampleType.Int16,
        2 => SampleType.Float32,
        6 => SampleType.UInt16,
        7 => SampleType.Int32,
        _ => throw header.UnknownMode(),
    };

    private StoredAxes ChooseAxes(string? given)
    {
        int sections = header.Count(2), times = Math.Max(1, (int)(ushort)header.Int16(TimesAt));
        long[] plane = [header.Count(1), header.Count(0)];
        if (given?.Length == 3)
        {
            return StoredAxes.Resolve([sections, .. plane], null, given);
        }

        if (sections % (times * StatedChannels) != 0)
        {
            throw new NotSupportedException(
                $"its {sections} sections do not make {times} time points of {StatedChannels} wavelengths. --axes ZYX reads them as they come");
        }

        string order = header.Int16(OrderAt) switch
        {
            0 => "CTZ",
            1 => "TZC",
            2 => "TCZ",
            var other => throw new NotSupportedException($"its sections are in order {other}, which is not known. --axes ZYX reads them as they come"),
        };
        long Length(char axis) => axis switch { 'T' => times, 'C' => StatedChannels, _ => sections / times / StatedChannels };
        return StoredAxes.Resolve([.. order.Select(Length), .. plane], order + "YX", given);
    }

    private Calibration? Spacing()
    {
        // A cell is the spacing times the intervals, but some programs count the intervals and still write the spacing.
        bool isWholeCell = header.CellLength(0) / header.Intervals(0) >= FinestPixel;
        double Along(int axis) => header.CellLength(axis) / (isWholeCell ? Math.Max(1, header.Intervals(axis)) : 1);
        return Calibration.Of(Along(2), Along(1), Along(0), IsElectronic ? "angstrom" : Calibration.Micrometre);
    }

    private FileOptics Optics(StoredAxes axes)
    {
        // Under other axes the channels are no longer those that the header describes.
        int channels = axes.Length('C') == StatedChannels ? StatedChannels : 0;
        return DeltaVisionLenses.Of(header.Int16(LensAt)) with
        {
            Channels = [.. Enumerable.Range(0, channels).Select(channel => OpticsOf(channel, Section(axes, 0, channel)))],
        };
    }

    private ChannelOptics OpticsOf(int channel, long section)
    {
        double? stated = channel < MostWavelengths ? header.Int16(WavelengthsAt + sizeof(short) * channel) : null;
        return new()
        {
            Modality = stated < 0 ? Modality.Transmitted : Modality.Widefield,
            Emission = Light(stated) ?? Light(Field(section, EmissionField)),
            Excitation = Light(Field(section, ExcitationField)),
        };
    }

    private double? TimeStep(StoredAxes axes)
    {
        int last = axes.Length('T') - 1;
        return FileOptics.Known((Field(Section(axes, last, 0), SecondsField) - Field(0, SecondsField)) / last);
    }

    /// <summary>Null if the extended header does not have it.</summary>
    private double? Field(long section, int field)
    {
        int integers = header.Int16(IntegersAt), floats = header.Int16(FloatsAt);
        long at = sizeof(float) * (section * (integers + floats) + integers + field);
        bool isThere = integers >= 0 && field < floats && at + sizeof(float) <= header.ExtensionLength;
        return isThere ? header.Single(File.Read(MrcHeader.Length + at, sizeof(float))) : null;
    }
}
