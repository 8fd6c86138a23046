using System.Globalization;

namespace Restore.App.Restoring.Budget;

/// <summary>Sizes such as 350M and 1.5G, in powers of 1024.</summary>
internal static class ByteSize
{
    public const long Mega = 1 << 20;

    private const double TooManyBytes = 1e18;
    private const double TenthOfGiga = 102.4 * Mega;
    private const long SpeltInGigaFrom = 10_000 * Mega;

    /// <summary>Null if the text is no size. A number alone counts in <paramref name="bareUnit"/>.</summary>
    public static long? Parse(string text, long bareUnit = 1)
    {
        string size = text.Trim().ToUpperInvariant();
        if (size.EndsWith("IB", StringComparison.Ordinal))
        {
            size = size[..^2];
        }
        else if (size.EndsWith('B'))
        {
            size = size[..^1];
        }

        int power = size.Length == 0 ? 0 : "KMGT".IndexOf(size[^1]) + 1;
        double unit = power == 0 ? bareUnit : Math.Pow(1024, power);
        string digits = power == 0 ? size : size[..^1];
        if (!double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            return null;
        }

        double bytes = number * unit;
        return bytes is >= 1 and < TooManyBytes ? (long)bytes : null;
    }

    /// <summary>Rounded up, so that what is printed is enough.</summary>
    public static string Spell(long bytes) => bytes switch
    {
        < Mega => $"{bytes} bytes",
        < SpeltInGigaFrom => $"{(bytes + Mega - 1) / Mega}M",
        _ => $"{Math.Ceiling(bytes / TenthOfGiga) / 10}G",
    };
}
