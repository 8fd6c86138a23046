using System.Globalization;
using PureHDF.VOL.Native;

namespace Restore.Formats.Imaris;

/// <summary>The group DataSetInfo, whose attributes are all text.</summary>
internal sealed class ImarisInfo(Hdf5File hdf, NativeGroup? info)
{
    private const double ShortestWavelength = 200, LongestWavelength = 2000;

    private readonly NativeGroup? image = hdf.Group(info, "Image");
    private readonly NativeGroup? clock = hdf.Group(info, "TimeInfo");

    public double? StatedTimes => Number(clock, "FileTimePoints");

    /// <summary>Z, Y and X, without the padding.</summary>
    public long[] Lengths(NativeGroup? channel) =>
    [
        .. "ZYX".Select(axis => long.TryParse(hdf.Text(channel, $"ImageSize{axis}") ?? hdf.Text(image, $"{axis}"), out long length)
            ? length
            : throw new InvalidDataException($"it does not state its size in {axis}")),
    ];

    /// <summary>What is said of an axis holds only while that axis keeps its length, which --axes can change.</summary>
    public ImageDescription AddTo(ImageDescription description, StoredAxes stored)
    {
        int channelCount = description.Channels == stored.Length('C') ? description.Channels : 0;
        NativeGroup?[] channels = [.. Enumerable.Range(0, channelCount).Select(channel => hdf.Group(info, $"Channel {channel}"))];
        string[] names = [.. channels.Select(NameOf)];
        double? Step(char axis)
        {
            int number = "XYZ".IndexOf(axis);
            return (Number(image, $"ExtMax{number}") - Number(image, $"ExtMin{number}")) / stored.Length(axis) is { } step ? Math.Abs(step) : null;
        }

        double? slice = description.Shape.Depth == stored.Length('Z') ? Step('Z') : null;
        return description with
        {
            ChannelNames = names.Any(name => name != "") ? names : [],
            Calibration = Calibration.Of(slice, Step('Y'), Step('X'), Unit()),
            Metadata = new() { Optics = Optics(channels), TimeStep = description.Times == stored.Length('T') ? TimeStep(description.Times) : null },
        };
    }

    private static double? Parse(string? text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    private static Modality? ModalityOf(string? mode) => string.Concat((mode ?? "").Where(char.IsLetter)).ToLowerInvariant() switch
    {
        var name when name.Contains("spinning") => Modality.SpinningDisk,
        var name when name.Contains("photon") => Modality.Multiphoton,
        var name when name.Contains("confocal") => Modality.Confocal,
        var name when name.Contains("widefield") => Modality.Widefield,
        var name when name.Contains("lightsheet") => Modality.LightSheet,
        var name when name.Contains("brightfield") => Modality.Transmitted,
        _ => null,
    };

    private string Unit()
    {
        string unit = hdf.Text(image, "Unit") ?? Calibration.Micrometre;
        return Calibration.Nanometres(unit) == Calibration.Nanometres(Calibration.Micrometre) ? Calibration.Micrometre : unit;
    }

    private string NameOf(NativeGroup? channel) => hdf.Text(channel, "Name") is { } name and not "(name not specified)" ? name : "";

    private double? Number(NativeGroup? group, string name) => Parse(hdf.Text(group, name));

    private double? TimeStep(int times)
    {
        DateTime? TimeOf(int point) => DateTime.TryParse(hdf.Text(clock, $"TimePoint{point}"), CultureInfo.InvariantCulture, out DateTime time) ? time : null;
        return times > 1 ? FileOptics.Known((TimeOf(times) - TimeOf(1))?.TotalSeconds / (times - 1)) : null;
    }

    private FileOptics? Optics(NativeGroup?[] channels)
    {
        double? OfLens(string name) =>
            channels.Prepend(image).Select(group => FileOptics.Known(Number(group, name))).FirstOrDefault(value => value is not null);
        ChannelOptics[] lights = [.. channels.Select(LightOf)];
        var optics = new FileOptics
        {
            NumericalAperture = OfLens("NumericalAperture"),
            ImmersionIndex = OfLens("RefractionIndexImmersion"),
            Channels = lights.Any(light => light != new ChannelOptics()) ? lights : [],
        };
        return optics is { NumericalAperture: null, ImmersionIndex: null, Channels: [] } ? null : optics;
    }

    private ChannelOptics LightOf(NativeGroup? channel) => new()
    {
        Modality = ModalityOf(hdf.Text(channel, "MicroscopeMode")) ?? ModalityOf(hdf.Text(image, "MicroscopeMode")),
        Emission = Wavelength(hdf.Text(channel, "LSMEmissionWavelength")),
        Excitation = Wavelength(hdf.Text(channel, "LSMExcitationWavelength")),
    };

    /// <summary>520, 520 nm, or the middle of a band such as 500-550.</summary>
    private static double? Wavelength(string? text)
    {
        double?[] ends = [.. (text ?? "").Replace("nm", "").Split('-').Select(Parse)];
        return ends.All(end => end is >= ShortestWavelength and <= LongestWavelength) ? ends.Average() : null;
    }
}
