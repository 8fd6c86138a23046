using System.CommandLine;

namespace Restore.App.Terminal;

/// <summary>What a running command gets. Results go to Output; progress, warnings and errors to Error.</summary>
internal sealed record CommandContext(ParseResult Parsed, TextWriter Output, TextWriter Error, Platform Platform, CancellationToken Cancellation)
{
    public T? Get<T>(Option<T> option) => Parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => Parsed.GetRequiredValue(argument);

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Error.WriteLine($"warning: {TerminalText.Printable(warning)}");
        }
    }
}
