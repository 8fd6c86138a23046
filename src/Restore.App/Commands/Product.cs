namespace Restore.App;

internal static class Product
{
    public static string Version => typeof(Product).Assembly.GetName().Version!.ToString(3);

    /// <summary>The text that records in an output how it was made.</summary>
    public static string Provenance(string settings) => $"Restore {Version}: {settings}";
}
