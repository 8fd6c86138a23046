using System.Text;
using System.Xml;
using System.Xml.Linq;
using Restore.Formats.Samples;
using static Restore.Formats.Tiff.Stacks.OmeElements;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>Parses and writes the XML of OME-TIFF.</summary>
internal static class OmeXml
{
    public const string Micrometre = "\u00b5m";

    public static XElement Parse(string text) => SafeXml.Parse(text, fault => TiffStack.Mismatch($"its OME-XML {fault}"));

    /// <summary>Describes pages that run C fastest, then Z, then T, with <paramref name="samples"/> samples in each pixel.</summary>
    public static string Describe(ImageDescription image, SampleType type, int samples, bool interleaved, string provenance)
    {
        FileOptics? optics = image.Metadata.Optics;
        int pageChannels = samples > 1 ? 1 : image.Channels;
        var pixels = Element(
            "Pixels",
            Attribute("ID", "Pixels:0"),
            Attribute("DimensionOrder", "XYCZT"),
            Attribute("Type", type switch { SampleType.Float32 => "float", SampleType.Float64 => "double", _ => type.Name() }),
            Attribute("SizeX", image.Shape.Width),
            Attribute("SizeY", image.Shape.Height),
            Attribute("SizeZ", image.Shape.Depth),
            Attribute("SizeC", pageChannels * samples),
            Attribute("SizeT", image.Times),
            Attribute("BigEndian", false),
            Attribute("Interleaved", interleaved),
            Attribute("TimeIncrement", image.Metadata.TimeStep));
        if (image.Calibration is { IsForPrint: false } size && Calibration.Nanometres(size.Unit) is not null)
        {
            string unit = size.Unit is "nm" or "mm" or "cm" or "m" ? size.Unit : Micrometre;
            foreach ((char axis, double? length) in new[] { ('X', size.X), ('Y', size.Y), ('Z', size.Z) }.Where(pair => pair.Item2 is not null))
            {
                pixels.Add(Attribute($"PhysicalSize{axis}", Calibration.Convert(length, size.Unit, unit)), Attribute($"PhysicalSize{axis}Unit", unit));
            }
        }

        for (int channel = 0; channel < pageChannels; channel++)
        {
            string? name = pageChannels == image.Channels ? image.ChannelName(channel) : null;
            ChannelOptics? light = pageChannels == image.Channels ? optics?.Of(channel) : null;
            pixels.Add(Element(
                "Channel",
                Attribute("ID", $"Channel:0:{channel}"),
                Attribute("Name", Legal(name)),
                Attribute("SamplesPerPixel", samples),
                OmeOptics.Attributes(light ?? new())));
        }

        pixels.Add(Element("TiffData", Attribute("IFD", 0), Attribute("PlaneCount", image.Times * image.Shape.Depth * pageChannels)));
        var root = Element(
            "OME",
            Attribute("Creator", $"Restore {Product.Version}"),
            OmeOptics.Instrument(optics),
            Element("Image", Attribute("ID", "Image:0"), Element("Description", Legal(provenance)), OmeOptics.References(optics), pixels));
        return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>" + root.ToString(SaveOptions.DisableFormatting);
    }

    // XML has no way to spell most control characters.
    private static string? Legal(string? text) => text is null ? null : string.Concat(text.EnumerateRunes().Select(LegalLetter));

    private static Rune LegalLetter(Rune letter) => !letter.IsBmp || XmlConvert.IsXmlChar((char)letter.Value) ? letter : Rune.ReplacementChar;
}
