namespace Restore.App.Terminal;

internal static class TerminalText
{
    public const int Columns = 80;

    /// <summary>Replaces control characters, so that text from a file cannot drive the terminal.</summary>
    public static string Printable(string text)
    {
        char[] letters = text.ToCharArray();
        for (int i = 0; i < letters.Length; i++)
        {
            if (char.IsControl(letters[i]) && letters[i] is not ('\n' or '\t'))
            {
                letters[i] = ' ';
            }
        }

        return new string(letters);
    }

    /// <summary>Breaks text at spaces, and within a word only if that is longer than a line.</summary>
    public static List<string> Wrap(string text, int width)
    {
        List<string> lines = [];
        while (text.Length > width)
        {
            int end = text.LastIndexOf(' ', width) is > 0 and var space ? space : width;
            lines.Add(text[..end]);
            text = text[end..].TrimStart();
        }

        return [.. lines, text];
    }
}
