using System.Xml.Linq;
using Restore.Formats.Fits;

namespace Restore.Formats.Xisf;

/// <summary>An image's FITS keywords and its colour filter array, as the cards of a FITS header.</summary>
internal static class XisfKeywords
{
    private const int NameLength = 8;

    public static List<FitsCard> Cards(XElement image)
    {
        List<FitsCard> cards = [.. image.Children("FITSKeyword").SelectMany(CardsOf)];
        if (image.Children("ColorFilterArray").FirstOrDefault()?.Text("pattern") is not { } pattern)
        {
            return cards;
        }

        // The array describes the pixels as they are stored, whatever the keywords said of the frame that they came from.
        cards.RemoveAll(card => card.Keyword is "BAYERPAT" or "XBAYROFF" or "YBAYROFF" or "BAYOFFX" or "BAYOFFY" or "ROWORDER");
        return [.. cards, FitsCard.OfText("BAYERPAT", pattern), FitsCard.OfText("ROWORDER", "TOP-DOWN")];
    }

    private static IEnumerable<FitsCard> CardsOf(XElement keyword)
    {
        string name = keyword.Text("name")?.ToUpperInvariant() ?? "";
        string value = keyword.Text("value") ?? "";
        string comment = keyword.Text("comment") ?? "";
        if (name is "COMMENT" or "HISTORY" or "")
        {
            return $"{value} {comment}".Trim().Chunk(FitsCard.Length - NameLength).Select(part => new FitsCard($"{name,-NameLength}{new string(part)}"));
        }

        if (name is "END" or "CONTINUE")
        {
            return [];
        }

        string remark = comment == "" ? "" : $" / {comment}";
        bool isStandard = name.Length <= NameLength && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_');
        return [new(isStandard ? ValueCard(name, value).Line.TrimEnd() + remark : $"HIERARCH {name.Replace("HIERARCH ", "")} = {value}{remark}")];
    }

    // Values should be spelt as in FITS, but some programs leave the quotes off their text.
    private static FitsCard ValueCard(string name, string value)
    {
        if (value is ['\'', .. var text, '\''])
        {
            return FitsCard.OfText(name, text.Replace("''", "'"));
        }

        var literal = FitsCard.Of(name, value);
        bool isLiteral = value is "" or "T" or "F" || (literal.Number is not null && literal.Value == value);
        return isLiteral ? FitsCard.Of(name, value.ToUpperInvariant()) : FitsCard.OfText(name, value);
    }
}
