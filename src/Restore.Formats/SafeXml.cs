using System.Globalization;
using System.Xml;
using System.Xml.Linq;

namespace Restore.Formats;

/// <summary>Reads the XML in a file's header.</summary>
internal static class SafeXml
{
    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Prohibit,
        IgnoreComments = true,
        CheckCharacters = false,
    };

    /// <summary>Resolves no entity, and refuses deep nesting before building a tree.</summary>
    /// <param name="text">The whole document.</param>
    /// <param name="refusal">Makes the error from what is wrong, such as "is damaged on line 2".</param>
    public static XElement Parse(string text, Func<string, Exception>? refusal = null)
    {
        refusal ??= fault => new InvalidDataException($"its XML {fault}");
        try
        {
            using var scan = XmlReader.Create(new StringReader(text), Settings);
            while (scan.Read())
            {
                if (scan.Depth > Limits.XmlDepth)
                {
                    throw refusal($"nests deeper than the limit of {Limits.XmlDepth}");
                }
            }

            using var reader = XmlReader.Create(new StringReader(text), Settings);
            return XElement.Load(reader);
        }
        catch (XmlException error)
        {
            throw refusal(text.Contains("<!DOCTYPE") ? "has a DTD, which is not allowed" : $"is damaged on line {error.LineNumber}");
        }
        catch (ArgumentException)
        {
            throw refusal("has a name that XML does not allow");
        }
    }

    /// <summary>An attribute's value, or null if it is absent or no finite number.</summary>
    public static double? Number(this XElement element, string attribute) =>
        double.TryParse((string?)element.Attribute(attribute), NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;
}
