using System.Globalization;
using System.Xml;
using System.Xml.Linq;

namespace Restore.Formats;

/// <summary>Reads the XML in a file's header.</summary>
internal static class SafeXml
{
    /// <summary>Resolves no entity, and refuses deep nesting before building a tree.</summary>
    public static XElement Parse(string text)
    {
        XmlReader Open() => XmlReader.Create(new StringReader(text), new() { DtdProcessing = DtdProcessing.Prohibit, CheckCharacters = false });
        try
        {
            using XmlReader scan = Open();
            while (scan.Read())
            {
                if (scan.Depth > Limits.XmlDepth)
                {
                    throw new InvalidDataException($"its XML nests deeper than the limit of {Limits.XmlDepth}");
                }
            }

            using XmlReader reader = Open();
            return XElement.Load(reader);
        }
        catch (Exception error) when (error is XmlException or ArgumentException)
        {
            throw new InvalidDataException("its XML is not well formed", error);
        }
    }

    /// <summary>An attribute's value, or null if it is absent or no finite number.</summary>
    public static double? Number(this XElement element, string attribute) =>
        double.TryParse((string?)element.Attribute(attribute), NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;
}
