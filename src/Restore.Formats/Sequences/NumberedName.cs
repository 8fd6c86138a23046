using System.Numerics;
using System.Text.RegularExpressions;

namespace Restore.Formats.Sequences;

/// <summary>A path, cut into its numbers and the text around them.</summary>
internal sealed partial class NumberedName
{
    // Text and digits in turn, with text at both ends.
    private readonly string[] parts;

    public NumberedName(string path)
    {
        Path = path;
        parts = Digits().Split(path);
        Numbers = [.. parts.Where((_, index) => index % 2 == 1).Select(digits => BigInteger.Parse(digits))];
        Pattern = string.Join('\0', parts.Where((_, index) => index % 2 == 0)).ToUpperInvariant();
    }

    /// <summary>Numbers go by their value, so that 2 comes before 10. It is the same on every machine.</summary>
    public static Comparer<NumberedName> NaturalOrder { get; } = Comparer<NumberedName>.Create(Compare);

    public string Path { get; }

    public BigInteger[] Numbers { get; }

    /// <summary>Equal for names that differ only in their numbers.</summary>
    public string Pattern { get; }

    /// <summary>The name with another value for one of its numbers.</summary>
    public string With(int field, BigInteger value)
    {
        string[] changed = [.. parts];
        changed[2 * field + 1] = value.ToString().PadLeft(parts[2 * field + 1].Length, '0');
        return string.Concat(changed);
    }

    private static int Compare(NumberedName first, NumberedName second)
    {
        for (int index = 0; index < Math.Min(first.parts.Length, second.parts.Length); index++)
        {
            int order = index % 2 == 1
                ? first.Numbers[index / 2].CompareTo(second.Numbers[index / 2])
                : string.Compare(first.parts[index], second.parts[index], StringComparison.OrdinalIgnoreCase);
            if (order != 0)
            {
                return order;
            }
        }

        int byLength = first.parts.Length.CompareTo(second.parts.Length);
        return byLength != 0 ? byLength : string.CompareOrdinal(first.Path, second.Path);
    }

    [GeneratedRegex("([0-9]+)")]
    private static partial Regex Digits();
}
