using System.CommandLine;
using System.CommandLine.Parsing;
using Restore.App.Commands.Running;
using Restore.App.Problems;
using Restore.App.Terminal;

namespace Restore.App;

/// <summary>Finds what is wrong with a command line before any work, and what may have been meant.</summary>
internal static class Mistakes
{
    /// <summary>Null if there is none.</summary>
    public static string? In(ParseResult parsed, string[] args)
    {
        Command command = parsed.CommandResult.Command;
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [var word, ..])
        {
            return $"{word} is not a command.{Meant(word, command, args)}";
        }

        string[] names = [.. command.Options.Select(option => option.Name)];
        if ((LackingADash(args, names) ?? Unknown(parsed)) is { } option)
        {
            string? meant = Spelling.Nearest(option.Split('=')[0], names);
            return $"{option} is not an option of this command.{(meant is null ? "" : $" Did you mean {meant}?")}";
        }

        return parsed.Errors.Count > 0 ? parsed.Errors[0].Message : null;
    }

    private static string Meant(string word, Command root, string[] args)
    {
        if (!Path.Exists(word) && Spelling.Nearest(word, root.Subcommands.Select(command => command.Name)) is { } near)
        {
            return $" Did you mean '{root.Name} {near}'?";
        }

        if (!Path.Exists(word) && !Path.HasExtension(word) && !word.StartsWith('-'))
        {
            return "";
        }

        string forgotten = ProblemText.LooksLikeProblem(word) ? "solve" : "run";
        IEnumerable<string> words = args.Select(arg => arg.Contains(' ', StringComparison.Ordinal) ? $"\"{arg}\"" : arg);
        return $" Did you mean '{root.Name} {forgotten} {string.Join(' ', words)}'?";
    }

    // The parser would read -offset as -o ffset.
    private static string? LackingADash(string[] args, string[] names) => args
        .TakeWhile(arg => arg != "--")
        .Where((arg, i) => i == 0 || args[i - 1] != ScaleFlags.Sbatch)
        .FirstOrDefault(arg => names.Contains($"-{arg.Split('=')[0]}"));

    // The parser would take a misspelt option for the name of an input.
    private static string? Unknown(ParseResult parsed)
    {
        Token[] inputs = [.. parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens)];
        bool isPassedOn = false;
        foreach (Token token in parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash))
        {
            bool hasTwoDashes = token.Value.StartsWith("--", StringComparison.Ordinal);
            bool hasOneDash = token.Value is ['-', var first, ..] && char.IsLetter(first) && inputs.Contains(token) && !Path.Exists(token.Value);
            if (token.Type == TokenType.Argument && !isPassedOn && (hasTwoDashes || hasOneDash))
            {
                return token.Value;
            }

            isPassedOn = token is { Type: TokenType.Option, Value: ScaleFlags.Sbatch };
        }

        return null;
    }
}
