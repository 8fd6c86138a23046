namespace Restore.Engine;

/// <summary>Checks of numbers that users give, with messages that state the bound.</summary>
internal static class Require
{
    // Bounds come from float32 operator norms, so a value at the bound may miss it by rounding.
    private const double Rounding = 1e-6;

    public static double Positive(double value, string name) =>
        value > 0 && double.IsFinite(value) ? value : throw new InvalidInputException($"{name} must be a positive number, not {value}.");

    public static double NotNegative(double value, string name) =>
        value >= 0 && double.IsFinite(value) ? value : throw new InvalidInputException($"{name} must be zero or a positive number, not {value}.");

    /// <summary>Refuses a parameter outside a convergence theorem. The bound itself passes if it is <paramref name="inclusive"/>.</summary>
    public static double Within(double value, double bound, bool inclusive, string name, string reason)
    {
        Positive(value, name);
        return value <= bound * (inclusive ? 1 + Rounding : 1 - Rounding)
            ? value
            : throw new InvalidInputException($"{name} {value:G6} is too large: it must be {(inclusive ? "at most" : "below")} {bound:G6} {reason}.");
    }
}
