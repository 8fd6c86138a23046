using System.CommandLine;

namespace Restore.App.Terminal;

/// <summary>What a running command gets. Results go to Output; progress, warnings and errors to Error.</summary>
internal sealed record CommandContext(ParseResult Parsed, TextWriter Output, TextWriter Error, Platform Platform, CancellationToken Cancellation)
{
    public T? Get<T>(Option<T> option) => Parsed.GetValue(option);

    /// <summary>In lower case if it is a word that the option lists, or a name of ours. A file that exists keeps its own name.</summary>
    public string? Get(Option<string> option)
    {
        string? text = Parsed.GetValue(option);
        string[] listed = option.HelpName?.Split('|') ?? [];
        if (text is null || listed is [] or ["FILE"] || (listed.Contains("FILE") && Path.Exists(text)))
        {
            return text;
        }

        string lower = text.ToLowerInvariant();
        return listed is ["NAME" or "RULE"] || lower == "auto" || listed.Contains(lower) ? lower : text;
    }

    public T Get<T>(Argument<T> argument) => Parsed.GetRequiredValue(argument);

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Error.WriteLine($"warning: {TerminalText.Printable(warning)}");
        }
    }
}
