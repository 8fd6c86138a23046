namespace Restore.Formats.Fits;

/// <summary>Looks values up among the cards of an image, those that it inherits included.</summary>
internal readonly struct FitsCards(IReadOnlyList<FitsCard> cards)
{
    public FitsCard? Find(string keyword) => cards.FirstOrDefault(card => card.Keyword == keyword);

    public string? Text(string keyword) => Find(keyword)?.Value;

    public double? Number(string keyword) => Find(keyword)?.Number;
}
