using System.Globalization;
using System.Text;
using System.Xml.Linq;

namespace Restore.Formats.Zeiss;

/// <summary>What the XML of a CZI file says of its pixels' size, its channels and its microscope.</summary>
internal sealed class CziMetadata
{
    private const double MicrometresInMetre = 1e6;

    private static readonly string[] TransmissionDetectors = ["T PMT", "T-PMT", "ESID"];

    private readonly XElement? root, image;
    private readonly XElement[] channels;

    /// <param name="xml">Empty if the file has none.</param>
    public CziMetadata(byte[] xml)
    {
        string text = Encoding.UTF8.GetString(xml).Trim('\0', '\uFEFF');
        root = text == "" ? null : SafeXml.Parse(text).Element("Metadata");
        image = At(root, "Information/Image");
        channels = [.. At(image, "Dimensions/Channels")?.Elements("Channel") ?? []];
    }

    public int ChannelCount => channels.Length;

    /// <summary>In seconds.</summary>
    public double? TimeStep
    {
        get
        {
            XElement? positions = At(image, "Dimensions/T/Positions");
            double[] offsets = Numbers(At(positions, "List/Offsets")?.Value, ' ');
            return Number(positions, "Interval/Increment") ?? TimeStamps.Step(offsets);
        }
    }

    /// <summary>The size of a pixel that covers so many of those that the scaling counts.</summary>
    public Calibration? CalibrationOf(double stepY, double stepX)
    {
        XElement? Distance(string axis) => At(root, "Scaling/Items")?.Elements("Distance").FirstOrDefault(item => IdOf(item) == axis);
        double? Size(string axis) => Number(Distance(axis), "Value") * MicrometresInMetre;
        return Calibration.Of(Size("Z"), Size("Y") * stepY, Size("X") * stepX, Calibration.Micrometre);
    }

    public string NameOf(int channel) => channels.ElementAtOrDefault(channel)?.Attribute("Name")?.Value ?? "";

    /// <summary>Null if the file tells nothing.</summary>
    public FileOptics? OpticsOf(IEnumerable<int> chosen)
    {
        XElement? settings = At(image, "ObjectiveSettings");
        XElement[] objectives = [.. At(root, "Information/Instrument/Objectives")?.Elements("Objective") ?? []];
        string? used = IdOf(At(settings, "ObjectiveRef"));
        XElement? objective = objectives is [var only] ? only : Array.Find(objectives, each => IdOf(each) == used);
        var optics = new FileOptics
        {
            NumericalAperture = Number(objective, "LensNA"),
            ImmersionIndex = Number(settings, "RefractiveIndex") ?? Number(objective, "ImmersionRefractiveIndex")
                ?? FileOptics.IndexOf(At(objective, "Immersion")?.Value) ?? FileOptics.IndexOf(At(settings, "Medium")?.Value),
            Channels = [.. chosen.Select(channel => LightOf(channels.ElementAtOrDefault(channel)))],
        };
        bool tellsNothing = optics is { NumericalAperture: null, ImmersionIndex: null } && optics.Channels.All(light => light == new ChannelOptics());
        return tellsNothing ? null : optics;
    }

    private static ChannelOptics LightOf(XElement? channel)
    {
        double[] band = Numbers(At(channel, "DetectionWavelength/Ranges")?.Value, '-');
        return new ChannelOptics
        {
            Modality = ModalityOf(channel),
            Emission = Number(channel, "EmissionWavelength") ?? (band.Length == 2 ? FileOptics.Known(band.Average()) : null),
            Excitation = Number(channel, "ExcitationWavelength"),
            Pinhole = Number(channel, "PinholeSizeAiry"),
        };
    }

    private static Modality? ModalityOf(XElement? channel)
    {
        string? illumination = At(channel, "IlluminationType")?.Value;
        string? contrast = At(channel, "ContrastMethod")?.Value;

        // A confocal's detector behind the specimen is filed under epifluorescence, and only its name tells.
        bool isBehind = channel?.Attribute("Name")?.Value is { } name && Array.Exists(TransmissionDetectors, start => name.StartsWith(start, StringComparison.Ordinal));
        if (isBehind || illumination == "Transmitted" || contrast is "Brightfield" or "Phase" or "DIC" or "Darkfield")
        {
            return Modality.Transmitted;
        }

        return At(channel, "AcquisitionMode")?.Value switch
        {
            "WideField" => Modality.Widefield,
            "LaserScanningConfocalMicroscopy" => illumination == "NonLinear" ? Modality.Multiphoton : Modality.Confocal,
            "SpinningDiskConfocal" => Modality.SpinningDisk,
            "MultiPhotonMicroscopy" => Modality.Multiphoton,
            "SPIM" or "LatticeLightsheet" => Modality.LightSheet,
            _ => null,
        };
    }

    private static XElement? At(XElement? from, string path) => path.Split('/').Aggregate(from, (parent, name) => parent?.Element(name));

    private static string? IdOf(XElement? element) => element?.Attribute("Id")?.Value;

    private static double? Number(XElement? from, string path) => FileOptics.Known(NumberIn(At(from, path)?.Value));

    private static double NumberIn(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    private static double[] Numbers(string? text, char separator) =>
        [.. (text ?? "").Split(separator, StringSplitOptions.RemoveEmptyEntries).Select(NumberIn)];
}
