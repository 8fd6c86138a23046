namespace Restore.Formats.Fits;

/// <summary>The colour filter that a camera's program names in the header.</summary>
internal static class FitsBayer
{
    /// <summary>
    /// The colours of the first two pixels of the first two rows as they are stored. Null if the header names no filter,
    /// and the header's own word if that is not four letters.
    /// </summary>
    public static string? Pattern(FitsCards cards, int height)
    {
        string? stated = (cards.Text("BAYERPAT") ?? cards.Text("COLORTYP"))?.Trim().ToUpperInvariant();
        if (stated is null or "" or "NONE" or "MONO" or "INVALID" || int.TryParse(stated, out _))
        {
            return null;
        }

        if (stated.Length != 4)
        {
            return stated;
        }

        int Offset(string keyword, string synonym) => (int)((cards.Number(keyword) ?? cards.Number(synonym) ?? 0) % 2) & 1;
        int across = Offset("XBAYROFF", "BAYOFFX");
        int down = Offset("YBAYROFF", "BAYOFFY");

        // The pattern begins at the top, which is the last row of such a file.
        if (cards.Text("ROWORDER") == "BOTTOM-UP")
        {
            down ^= (height - 1) & 1;
        }

        return string.Concat(Enumerable.Range(0, 4).Select(site => stated[site ^ (2 * down + across)]));
    }
}
