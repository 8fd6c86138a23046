using System.Globalization;

namespace Restore.App.Restoring.Budget;

/// <summary>Sizes such as 350M and 1.5G, in powers of 1024.</summary>
internal static class ByteSize
{
    public const long Mega = 1 << 20;

    /// <summary>Null if the text is no size. A number alone counts in <paramref name="bareUnit"/>.</summary>
    public static long? Parse(string text, long bareUnit = 1)
    {
        string size = text.Trim().ToUpperInvariant();
        size = size.EndsWith("IB", StringComparison.Ordinal) ? size[..^2] : size.EndsWith('B') ? size[..^1] : size;
        int power = size.Length == 0 ? 0 : "KMGT".IndexOf(size[^1]) + 1;
        double unit = power == 0 ? bareUnit : Math.Pow(1024, power);
        return double.TryParse(power == 0 ? size : size[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number * unit is >= 1 and < 1e18
            ? (long)(number * unit)
            : null;
    }

    /// <summary>Rounded up, so that what is printed is enough.</summary>
    public static string Spell(long bytes) =>
        bytes < Mega ? $"{bytes} bytes" : bytes < 10_000 * Mega ? $"{(bytes + Mega - 1) / Mega}M" : $"{Math.Ceiling(bytes / (102.4 * Mega)) / 10}G";
}
