namespace Restore.Formats;

internal static class Product
{
    public static string Version => typeof(Product).Assembly.GetName().Version!.ToString(3);

    /// <summary>The text that records in an output how it was made.</summary>
    public static string Provenance(string settings) => $"Restore {Version}: {settings}";

    /// <summary>The text, if it is a record of ours.</summary>
    public static string? AsProvenance(string? text) => text is not null && text.StartsWith("Restore ", StringComparison.Ordinal) ? text : null;
}
