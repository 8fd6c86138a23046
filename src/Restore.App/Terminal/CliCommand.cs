using System.CommandLine;

namespace Restore.App.Terminal;

/// <summary>A command with examples for its help.</summary>
internal sealed class CliCommand(string name, string description) : Command(name, description)
{
    public required IReadOnlyList<string> Examples { get; init; }

    /// <summary>The options that most people need, which its help shows first. Empty if it has few.</summary>
    public IReadOnlyList<string> FirstOptions { get; init; } = [];

    /// <summary>Does the work and returns an exit code. <see cref="Cli"/> turns what it throws into one.</summary>
    public Func<CommandContext, int>? Body { get; set; }
}
