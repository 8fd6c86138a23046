using System.CommandLine;
using System.CommandLine.Invocation;

namespace Restore.App.Terminal;

/// <summary>A command's help in 80 columns: what most people need, the examples, and then the rest.</summary>
internal sealed class Help : SynchronousCommandLineAction
{
    private const int Indent = 24;

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var command = (CliCommand)parseResult.CommandResult.Command;
        TextWriter output = parseResult.InvocationConfiguration.Output;
        void Section(string heading, IEnumerable<(string Name, string? Description)> entries)
        {
            string[] lines = [.. entries.SelectMany(entry => Entry(entry.Name, entry.Description ?? ""))];
            Array.ForEach<string>(lines.Length == 0 ? [] : ["", heading, .. lines], output.WriteLine);
        }

        Option[] all = [.. command.Options, .. command.Parents.OfType<Command>().SelectMany(parent => parent.Options).Where(option => option.Recursive)];
        Option[] first = command.FirstOptions.Count == 0
            ? all
            : [.. command.FirstOptions.Select(name => command.Options.Single(option => option.Name == name))];
        TerminalText.Wrap(command.Description!, TerminalText.Columns).ForEach(output.WriteLine);
        output.WriteLine();
        output.WriteLine(command.Subcommands.Count > 0
            ? $"Usage: {command.Name} COMMAND [options]"
            : $"Usage: restore {string.Join(' ', [command.Name, .. command.Arguments.Select(Spelt)])} [options]");
        Section("Commands:", command.Subcommands.Select(each => (each.Name, each.Description)));
        Section("Arguments:", command.Arguments.Select(argument => (argument.Name, argument.Description)));
        Section("Options:", first.Select(Described));
        output.WriteLine();
        output.WriteLine("Examples:");
        foreach (string example in command.Examples)
        {
            output.WriteLine($"  {example}");
        }

        Section("More options:", all.Except(first).Select(Described));
        return ExitCode.Done;
    }

    private static string Spelt(Argument argument)
    {
        string name = argument.Arity.MaximumNumberOfValues > 1 ? $"{argument.Name}..." : argument.Name;
        return argument.Arity.MinimumNumberOfValues == 0 ? $"[{name}]" : name;
    }

    private static (string, string?) Described(Option option)
    {
        string names = string.Join(", ", [.. option.Aliases, option.Name]);
        string value = option.Arity.MinimumNumberOfValues == 0 ? "" : $" {option.HelpName ?? option.Name.TrimStart('-').ToUpperInvariant()}";
        return (names + value, option.Description + (option.Required ? " Required." : ""));
    }

    private static IEnumerable<string> Entry(string name, string description)
    {
        List<string> lines = TerminalText.Wrap(description, TerminalText.Columns - Indent);
        string heading = $"  {name}  ";
        bool sharesLine = heading.Length <= Indent;
        return
        [
            sharesLine ? heading.PadRight(Indent) + lines[0] : heading.TrimEnd(),
            .. lines.Skip(sharesLine ? 1 : 0).Select(line => new string(' ', Indent) + line),
        ];
    }
}
