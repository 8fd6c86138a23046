namespace Restore.App.Terminal;

internal static class TerminalText
{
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
}
