using System.Xml.Linq;
using static Restore.Formats.Tiff.Stacks.OmeElements;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>The objective and each channel's light, as OME-XML holds them.</summary>
internal static class OmeOptics
{
    private const string InstrumentId = "Instrument:0", ObjectiveId = "Objective:0:0";

    // The first mode of a modality is the one that is written.
    private static readonly (string Mode, Modality Modality)[] Modes =
    [
        ("WideField", Modality.Widefield),
        ("LaserScanningConfocalMicroscopy", Modality.Confocal),
        ("LaserScanningConfocal", Modality.Confocal),
        ("SpinningDiskConfocal", Modality.SpinningDisk),
        ("SPIM", Modality.LightSheet),
        ("MultiPhotonMicroscopy", Modality.Multiphoton),
        ("BrightField", Modality.Transmitted),
    ];

    /// <summary>What the XML says of an Image and of these Channel elements of it. Null if it says nothing.</summary>
    public static FileOptics? Read(XElement image, IEnumerable<XElement> channels)
    {
        XElement? settings = image.Children("ObjectiveSettings").FirstOrDefault();
        XElement? objective = ObjectiveOf(image, settings?.Text("ID"));
        ChannelOptics[] lights = [.. channels.Select(LightOf)];
        var optics = new FileOptics
        {
            NumericalAperture = FileOptics.Known(objective?.Number("LensNA")),
            ImmersionIndex = FileOptics.Known(settings?.Number("RefractiveIndex"))
                ?? FileOptics.IndexOf(settings?.Text("Medium"))
                ?? FileOptics.IndexOf(objective?.Text("Immersion")),
            Channels = lights.Any(light => light != new ChannelOptics()) ? lights : [],
        };
        return optics is { NumericalAperture: null, ImmersionIndex: null, Channels: [] } ? null : optics;
    }

    /// <summary>The Instrument, which comes before the Image.</summary>
    public static XElement? Instrument(FileOptics? optics)
    {
        if (!HasObjective(optics))
        {
            return null;
        }

        XElement objective = Element("Objective", Attribute("ID", ObjectiveId), Positive("LensNA", optics?.NumericalAperture));
        return Element("Instrument", Attribute("ID", InstrumentId), objective);
    }

    /// <summary>What ties an Image to the Instrument. It comes after the Description and before the Pixels.</summary>
    public static XElement[] References(FileOptics? optics) => !HasObjective(optics) ? [] :
    [
        Element("InstrumentRef", Attribute("ID", InstrumentId)),
        Element("ObjectiveSettings", Attribute("ID", ObjectiveId), Positive("RefractiveIndex", optics?.ImmersionIndex)),
    ];

    /// <summary>The attributes of a Channel. Wavelengths are in nm where no unit is named.</summary>
    public static XAttribute?[] Attributes(ChannelOptics light) =>
    [
        Attribute("AcquisitionMode", Array.Find(Modes, entry => entry.Modality == light.Modality).Mode),
        Positive("ExcitationWavelength", light.Excitation),
        Positive("EmissionWavelength", light.Emission),
    ];

    private static bool HasObjective(FileOptics? optics) => (optics?.NumericalAperture ?? optics?.ImmersionIndex) is not null;

    private static XAttribute? Positive(string name, double? value) => Attribute(name, FileOptics.Known(value));

    // An instrument may list its whole turret, so an objective that the image does not name counts only if it is alone.
    private static XElement? ObjectiveOf(XElement image, string? id)
    {
        XElement[] instruments = [.. image.Parent!.Children("Instrument")];
        if (id is not null)
        {
            return instruments.SelectMany(each => each.Children("Objective")).FirstOrDefault(each => each.Text("ID") == id);
        }

        string? used = image.Children("InstrumentRef").FirstOrDefault()?.Text("ID");
        XElement[] objectives = [.. instruments.Where(each => used is null || each.Text("ID") == used).SelectMany(each => each.Children("Objective"))];
        return objectives is [var only] ? only : null;
    }

    private static ChannelOptics LightOf(XElement channel) => new()
    {
        Modality = ModalityOf(channel),
        Emission = Wavelength(channel, "EmissionWavelength"),
        Excitation = Wavelength(channel, "ExcitationWavelength"),
    };

    private static Modality? ModalityOf(XElement channel)
    {
        // A camera's bright field is "WideField" too, so the kind of contrast is asked first.
        string? contrast = channel.Text("ContrastMethod");
        bool isTransmitted = contrast is "Brightfield" or "Phase" or "DIC" or "HoffmanModulation" or "ObliqueIllumination" or "PolarizedLight" or "Darkfield"
            || (contrast != "Fluorescence" && channel.Text("IlluminationType") == "Transmitted");
        if (isTransmitted)
        {
            return Modality.Transmitted;
        }

        int index = Array.FindIndex(Modes, entry => entry.Mode == channel.Text("AcquisitionMode"));
        return index < 0 ? null : Modes[index].Modality;
    }

    private static double? Wavelength(XElement channel, string name) =>
        FileOptics.Known(Calibration.Convert(channel.Number(name), channel.Text(name + "Unit") ?? "nm", "nm"));
}
