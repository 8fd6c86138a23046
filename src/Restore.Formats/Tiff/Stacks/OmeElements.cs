using System.Xml.Linq;

namespace Restore.Formats.Tiff.Stacks;

/// <summary>Reads and makes the parts of OME-XML. Names are read in any namespace, since each version of the schema has its own.</summary>
internal static class OmeElements
{
    private static readonly XNamespace Schema = "http://www.openmicroscopy.org/Schemas/OME/2016-06";

    public static XElement Element(string name, params object?[] content) => new(Schema + name, content);

    public static XAttribute? Attribute(string name, object? value) => value is null ? null : new XAttribute(name, value);

    public static IEnumerable<XElement> Children(this XElement parent, string name) =>
        parent.Elements().Where(child => child.Name.LocalName == name);

    public static string? Text(this XElement element, string name) => (string?)element.Attribute(name);

    public static double? Number(this XElement element, string name) =>
        NumberList.Parse(element.Text(name) ?? "") is [var number] ? number : null;

    public static long? Whole(this XElement element, string name)
    {
        if (element.Attribute(name) is null)
        {
            return null;
        }

        return element.Number(name) is >= 0 and <= int.MaxValue and var number && double.IsInteger(number)
            ? (long)number
            : throw TiffStack.Mismatch($"its OME-XML gives no valid {name}");
    }
}
