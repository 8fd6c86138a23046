using System.Xml.Linq;
using Restore.Formats.Samples;
using Restore.Formats.Tiff.Stacks;

namespace Restore.Formats.Zarr;

/// <summary>OME-Zarr has no keys for optics. They go into OME-XML, in the place that bioformats2raw gives it.</summary>
internal static class StoreXml
{
    public const string Key = ZarrSeries.OmeGroup + "/METADATA.ome.xml";

    public static string Describe(ImageDescription image, SampleType type, string provenance)
    {
        XElement root = XElement.Parse(OmeXml.Describe(image, type, samples: 1, interleaved: false, provenance));
        XElement pixels = root.Children("Image").Single().Children("Pixels").Single();
        pixels.SetAttributeValue("DimensionOrder", "XYZCT");
        pixels.Children("TiffData").Single().ReplaceWith(OmeElements.Element("MetadataOnly"));
        return $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root}\n";
    }

    /// <summary>Adds the optics of the XML's image of this index, and its channels' names if there are none yet.</summary>
    public static ImageDescription AddTo(ImageDescription description, string xml, int index)
    {
        if (OmeXml.Parse(xml).Children("Image").ElementAtOrDefault(index) is not { } image)
        {
            return description;
        }

        XElement[] listed = [.. image.Children("Pixels").SelectMany(pixels => pixels.Children("Channel"))];
        XElement[] channels = listed.Length == description.Channels ? listed : [];
        string[] names = [.. channels.Select(channel => channel.Text("Name") ?? "")];
        return description with
        {
            ChannelNames = description.ChannelNames.Count == 0 && names.Any(name => name != "") ? names : description.ChannelNames,
            Metadata = description.Metadata with { Optics = OmeOptics.Read(image, channels) },
        };
    }
}
