using System.Xml.Linq;

namespace Restore.Formats.Leica;

/// <summary>The microscope's settings for a LIF image: attributes in files from LAS X, and a list of records in those from LAS AF.</summary>
internal sealed class LifHardware
{
    private const string Scanner = "ATLConfocalSettingDefinition", Camera = "ATLCameraSettingDefinition";
    private const double ShortestPulsedLine = 680;

    private readonly XElement attachment;
    private readonly XElement settings;

    public LifHardware(LifImage image)
    {
        attachment = image.Attachment("HardwareSetting") ?? image.Attachment("HardwareSettingList") ?? new XElement("Attachment");
        settings = attachment.Elements().FirstOrDefault(child => child.Name == Scanner || child.Name == Camera) ?? FromRecords();
    }

    public double? NumericalAperture => FileOptics.Known(settings.Number("NumericalAperture"));

    public double? ImmersionIndex =>
        FileOptics.Known(settings.Number("RefractionIndex"))
        ?? FileOptics.IndexOf(Text(settings, "Immersion"))
        ?? Text(settings, "ObjectiveName")?.Split(' ').Select(FileOptics.IndexOf).FirstOrDefault(index => index is not null);

    /// <summary>So many channels. Only their order ties detectors to them, so a list of another length tells nothing.</summary>
    public IEnumerable<LifChannel> Channels(int count)
    {
        bool isScanner = settings.Name == Scanner;
        LifChannel[][] lists = isScanner ? [[.. Sequence().SelectMany(Detectors)], [.. Detectors(settings)]] : [[.. Exposures()]];
        ChannelOptics common = isScanner ? Confocal(settings, emission: null) : new();
        return lists.FirstOrDefault(list => list.Length == count) ?? Enumerable.Repeat(new LifChannel("", common), count);
    }

    private static string? Text(XElement? element, string name) => ((string?)element?.Attribute(name))?.Trim() is [_, ..] text ? text : null;

    // Gives the records of LAS AF the form of later settings.
    private XElement FromRecords()
    {
        string Record(string list, string key, string name) =>
            Text(attachment.Descendants(list).FirstOrDefault(record => Text(record, key) == name), "Variant") ?? "";
        string Filter(string name) => Record("FilterSettingRecord", "Attribute", name);
        bool hasPinhole = Record("ScannerSettingRecord", "Identifier", "dblPinhole") != "";
        return new XElement(
            hasPinhole ? Scanner : Camera,
            new XAttribute("NumericalAperture", Filter("NumericalAperture")),
            new XAttribute("RefractionIndex", Filter("RefractionIndex")),
            new XAttribute("ObjectiveName", Filter("Objective")),
            new XAttribute("PinholeAiry", Record("ScannerSettingRecord", "Identifier", "dblPinholeAiry")));
    }

    private IEnumerable<XElement> Sequence() => attachment.Descendants("LDM_Block_Sequential_List").Take(1).Elements(Scanner);

    private IEnumerable<LifChannel> Detectors(XElement scan) =>
        scan.Elements("DetectorList").Elements("Detector").Where(detector => detector.Number("IsActive") == 1).Select(detector => Detected(scan, detector));

    private LifChannel Detected(XElement scan, XElement detector)
    {
        string name = Text(detector, "Name") ?? "";
        if (Text(detector, "ScanType") == "TLD" || name.Contains("Trans", StringComparison.Ordinal))
        {
            return new(name, new() { Modality = Modality.Transmitted });
        }

        XElement? band = new[] { scan, settings }.Elements("Spectro").Elements("MultiBand")
            .FirstOrDefault(each => each.Number("Channel") == detector.Number("Channel"));
        double? lower = FileOptics.Known(band?.Number("LeftWorld")), upper = FileOptics.Known(band?.Number("RightWorld"));
        double? emission = (lower + upper) / 2;
        double[] lines =
        [
            .. scan.Elements("AotfList").Descendants("LaserLineSetting")
                .Where(line => line.Number("IntensityDev") > 0)
                .Select(line => line.Number("LaserLine") ?? 0)
                .Where(line => line > 0),
        ];
        bool isMultiphoton = lines.Length > 0 && lines.Min() > Math.Max(ShortestPulsedLine, upper ?? 0);
        ChannelOptics optics = isMultiphoton
            ? new() { Modality = Modality.Multiphoton, Emission = emission, Excitation = lines.Min() }
            : Confocal(scan, emission) with { Excitation = lines.Where(line => line <= lower).Max(line => (double?)line) };
        string? dye = LifChannel.Dye(Text(detector, "DyeName")) ?? LifChannel.Dye(Text(band, "DyeName"));
        return new(dye ?? name, optics) { Bandwidth = (upper - lower) ?? 0 };
    }

    private ChannelOptics Confocal(XElement scan, double? emission)
    {
        double? Setting(string name) => FileOptics.Known(scan.Number(name)) ?? FileOptics.Known(settings.Number(name));

        // The file counts Airy units at one wavelength for all channels. STED is sharper than any confocal model.
        double scale = Setting("EmissionWavelengthForPinholeAiryCalculation") / emission ?? 1;
        bool isSted = (scan.Number("IsSTEDActive") ?? settings.Number("IsSTEDActive")) == 1;
        return new() { Modality = isSted ? null : Modality.Confocal, Emission = emission, Pinhole = FileOptics.Known(Setting("PinholeAiry") * scale) };
    }

    private IEnumerable<LifChannel> Exposures() => settings.Descendants("WideFieldChannelInfo").Select(exposure =>
    {
        string? contrast = Text(exposure, "ContrastingMethodName");
        ChannelOptics optics = contrast switch
        {
            "FLUO" => new() { Modality = Modality.Widefield, Emission = FileOptics.Known(exposure.Number("EmissionWavelength")) },
            ['T', 'L', ..] => new() { Modality = Modality.Transmitted },
            _ => new(),
        };
        return new LifChannel(Text(exposure, "UserDefName") ?? (contrast == "FLUO" ? Text(exposure, "FluoCubeName") : contrast) ?? "", optics);
    });
}
