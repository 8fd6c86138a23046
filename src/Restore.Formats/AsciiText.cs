using System.Globalization;
using System.Text;

namespace Restore.Formats;

/// <summary>Spells text for headers that take only printable ASCII, as ImageJ does: \u00B5m.</summary>
internal static class AsciiText
{
    public static string Escape(string text)
    {
        var escaped = new StringBuilder();
        foreach (char letter in text)
        {
            escaped.Append(letter is >= ' ' and <= '~' ? letter.ToString() : $"\\u{(int)letter:X4}");
        }

        return escaped.ToString();
    }

    public static string Unescape(string text)
    {
        var plain = new StringBuilder();
        for (int i = 0; i < text.Length; i++)
        {
            ushort code = text[i];
            bool escaped = text.AsSpan(i) is ['\\', 'u', _, _, _, _, ..] && ushort.TryParse(text.AsSpan(i + 2, 4), NumberStyles.AllowHexSpecifier, null, out code);
            plain.Append(escaped ? (char)code : text[i]);
            i += escaped ? 5 : 0;
        }

        return plain.ToString();
    }
}
