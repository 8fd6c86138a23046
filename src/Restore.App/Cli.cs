using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Restore.App.Commands.Running;
using Restore.App.Hardware;
using Restore.App.Terminal;
using Restore.Formats;

namespace Restore.App;

/// <summary>Parses a command line and runs it.</summary>
internal static class Cli
{
    public static int Run(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation) =>
        Run(args, output, error, RealPlatform.Instance, cancellation);

    public static int Run(string[] args, TextWriter output, TextWriter error, Platform platform, CancellationToken cancellation)
    {
        try
        {
            Command root = Root.Create();
            var help = new HelpOption("--help", "-h");
            help.Action = new HelpWithExamples((HelpAction)help.Action!);
            root.Options.Add(help);
            root.Options.Add(new VersionOption { Action = new PrintVersion() });

            // Without response files, a name that starts with @ is only a name.
            ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Action is HelpWithExamples or PrintVersion)
            {
                return parsed.Invoke(new InvocationConfiguration { Output = output, Error = error, EnableDefaultExceptionHandler = false });
            }

            Command command = parsed.CommandResult.Command;
            string? mistake = command == root && parsed.UnmatchedTokens is [var word, ..]
                ? $"{word} is not a command."
                : UnknownOption(parsed) ?? FirstError(parsed);
            if (mistake is not null || command is not CliCommand { Body: { } body })
            {
                string name = command == root ? root.Name : $"{root.Name} {command.Name}";
                throw new InvalidInputException($"{mistake ?? "Name a command."} See '{name} --help'.");
            }

            return body(new CommandContext(parsed, output, error, platform, cancellation));
        }
        catch (Exception failure)
        {
            (int code, string message) = ExitCode.Explain(failure);
            string line = failure switch
            {
                ResumableException => failure.Message,
                _ when code == ExitCode.Interrupted => message,
                _ => $"error: {message}",
            };
            error.WriteLine(TerminalText.Printable(line));
            return code;
        }
    }

    private static string? FirstError(ParseResult parsed) => parsed.Errors.Count > 0 ? parsed.Errors[0].Message : null;

    // The parser would take a misspelt option for the name of an input.
    private static string? UnknownOption(ParseResult parsed)
    {
        bool isPassedOn = false;
        foreach (Token token in parsed.Tokens)
        {
            if (token.Type == TokenType.DoubleDash)
            {
                break;
            }

            if (token.Type == TokenType.Argument && !isPassedOn && token.Value.StartsWith("--", StringComparison.Ordinal))
            {
                return $"{token.Value} is not an option of this command.";
            }

            isPassedOn = token is { Type: TokenType.Option, Value: ScaleFlags.Sbatch };
        }

        return null;
    }

    private sealed class HelpWithExamples(HelpAction usage) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            usage.Invoke(parseResult);
            if (parseResult.CommandResult.Command is CliCommand command)
            {
                TextWriter output = parseResult.InvocationConfiguration.Output;
                output.WriteLine("Examples:");
                foreach (string example in command.Examples)
                {
                    output.WriteLine($"  {example}");
                }
            }

            return ExitCode.Done;
        }
    }

    private sealed class PrintVersion : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            parseResult.InvocationConfiguration.Output.WriteLine(Product.Version);
            return ExitCode.Done;
        }
    }
}
