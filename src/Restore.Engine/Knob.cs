namespace Restore.Engine;

internal static class Knob
{
    public static double Get(string name, double value) => Environment.GetEnvironmentVariable("K_" + name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : value;

    public static void Log(string text)
    {
        if (Get("log", 0) > 0)
        {
            Console.Error.WriteLine(text);
        }
    }
}
