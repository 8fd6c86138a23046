using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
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
            root.Options.Add(new HelpOption("--help", "-h") { Action = new Help() });
            root.Options.Add(new VersionOption { Action = new PrintVersion() });

            // Without response files, a name that starts with @ is only a name.
            ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Action is Help or PrintVersion)
            {
                return parsed.Invoke(new InvocationConfiguration { Output = output, Error = error, EnableDefaultExceptionHandler = false });
            }

            Command command = parsed.CommandResult.Command;
            string? mistake = Mistakes.In(parsed, args);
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
