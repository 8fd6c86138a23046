using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Xml.Linq;
using Restore.Formats.Storage;

namespace Restore.Formats.Xisf;

/// <summary>The XML at the start of an XISF file. Some writers leave out its namespace.</summary>
internal static class XisfHeader
{
    private const int LengthOffset = 8, TextOffset = 16;

    public static XElement Read(InputFile file)
    {
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(file.Read(LengthOffset, sizeof(uint)));
        string text = Encoding.UTF8.GetString(file.Read(TextOffset, length)).Trim('\0', '\uFEFF');
        return SafeXml.Parse(text);
    }

    /// <summary>The children of a name, with those that an element shares with others by reference.</summary>
    public static IEnumerable<XElement> Children(this XElement parent, string name)
    {
        ILookup<string?, XElement>? shared = null;
        XElement? Resolved(XElement child)
        {
            if (child.Name.LocalName != "Reference" || child.Text("ref") is not { } target)
            {
                return child;
            }

            shared ??= parent.AncestorsAndSelf().Last().Descendants().ToLookup(element => element.Text("uid"));
            return shared[target].FirstOrDefault();
        }

        return parent.Elements().Select(Resolved).OfType<XElement>().Where(child => child.Name.LocalName == name);
    }

    public static string? Text(this XElement element, string attribute) => element.Attribute(attribute)?.Value.Trim();

    public static long Count(string text) => long.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out long count)
        ? count
        : throw new InvalidDataException("a size in its header is not a number");
}
