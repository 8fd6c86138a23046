using System.Globalization;
using System.Text;

namespace Restore.Formats.Fits;

/// <summary>One 80-column line of a FITS header.</summary>
internal sealed record FitsCard
{
    public const int Length = 80;

    private const int ValueColumn = 10;

    /// <summary>Headers hold only printable ASCII, so anything else becomes a question mark.</summary>
    public FitsCard(string line)
    {
        char[] letters = line.PadRight(Length).ToCharArray(0, Length);
        foreach (ref char letter in letters.AsSpan())
        {
            letter = letter switch
            {
                >= ' ' and <= '~' => letter,
                '\0' or '\t' => ' ',
                _ => '?',
            };
        }

        Line = new string(letters);
        Keyword = Line[..8].TrimEnd();
    }

    public string Line { get; }

    public string Keyword { get; }

    /// <summary>The keyword without the number that ends it: NAXIS for NAXIS2.</summary>
    public string Stem => Keyword.TrimEnd('0', '1', '2', '3', '4', '5', '6', '7', '8', '9');

    /// <summary>The value without its quotes or its comment; null for commentary.</summary>
    public string? Value
    {
        get
        {
            if (Line[8] != '=' || Keyword is "COMMENT" or "HISTORY" or "")
            {
                return null;
            }

            string rest = Line[9..].TrimStart();
            if (!rest.StartsWith('\''))
            {
                return rest.Split('/')[0].Trim();
            }

            // A quote within text is doubled.
            var text = new StringBuilder();
            for (int i = 1; i < rest.Length; i++)
            {
                if (rest[i] == '\'')
                {
                    i++;
                    if (i == rest.Length || rest[i] != '\'')
                    {
                        break;
                    }
                }

                text.Append(rest[i]);
            }

            return text.ToString().TrimEnd();
        }
    }

    /// <summary>Fortran writes the exponent of a double with a D.</summary>
    public double? Number =>
        double.TryParse(Value?.Replace('D', 'E').Replace('d', 'E'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number) ? number : null;

    /// <summary>A card whose value is already spelt as FITS spells it.</summary>
    public static FitsCard Of(string keyword, string literal) => new($"{keyword,-8}= {literal,20}");

    public static FitsCard Of(string keyword, double number) =>
        Of(keyword, double.IsInteger(number) && Math.Abs(number) < 1e19 ? $"{number:F0}" : $"{number}");

    /// <summary>Text that is too long for one card is cut.</summary>
    public static FitsCard OfText(string keyword, string text)
    {
        string quoted = "";
        foreach (char letter in AsciiText.Escape(text))
        {
            string next = letter == '\'' ? "''" : $"{letter}";
            if (quoted.Length + next.Length > Length - ValueColumn - 2)
            {
                break;
            }

            quoted += next;
        }

        return new FitsCard($"{keyword,-8}= '{quoted,-8}'");
    }

    public static IEnumerable<FitsCard> History(string text)
    {
        string escaped = AsciiText.Escape(text);
        for (int at = 0; at < escaped.Length; at += Length - 8)
        {
            yield return new FitsCard("HISTORY " + escaped[at..Math.Min(at + Length - 8, escaped.Length)]);
        }
    }
}
