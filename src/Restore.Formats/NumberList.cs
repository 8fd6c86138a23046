using System.Globalization;

namespace Restore.Formats;

internal static class NumberList
{
    /// <summary>Reads finite numbers parted by commas or by x, as in 3,1,1 or 15x5. Null if the text is anything else.</summary>
    public static double[]? Parse(string text)
    {
        string[] words = text.Split(',', 'x');
        double[] numbers = new double[words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            if (!TryNumber(words[i], out numbers[i]))
            {
                return null;
            }
        }

        return numbers;
    }

    /// <summary>Reads the lengths N (a square), Y,X or Z,Y,X. Null if the text is anything else.</summary>
    public static Shape? ParseShape(string text) =>
        Parse(text) is { } lengths && Array.TrueForAll(lengths, n => double.IsInteger(n) && n is >= 1 and <= int.MaxValue)
            ? lengths switch
            {
                [var n] => new Shape((int)n, (int)n),
                [var y, var x] => new Shape((int)y, (int)x),
                [var z, var y, var x] => new Shape((int)z, (int)y, (int)x),
                _ => null,
            }
            : null;

    public static bool TryNumber(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
