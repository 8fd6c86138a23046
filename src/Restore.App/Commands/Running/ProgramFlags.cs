using System.CommandLine;
using Restore.App.Options;

namespace Restore.App.Commands.Running;

/// <summary>The options for a program that calls run.</summary>
internal sealed class ProgramFlags : Flags
{
    private readonly Option<bool> json, attached;
    private readonly Option<string> progress;

    public ProgramFlags(Command command) : base(command)
    {
        json = Switch("--json", "Print the JSON report in place of the summary.");
        progress = Text("--progress", "SECONDS", "Print a line of progress this often, in place of the bar.");
        attached = Switch("--attached", "End as on Ctrl-C when standard input closes, as it does when the calling program ends.");
    }

    public RunSession AddTo(RunSession session)
    {
        bool printsJson = session.Context.Get(json);
        if (printsJson && session.Slurm is not null)
        {
            throw new InvalidInputException("--slurm only submits the work, so --json would have nothing to print. Use --report.");
        }

        if (session.Context.Get(attached))
        {
            if (session.Slurm is not null)
            {
                throw new InvalidInputException("A job under --slurm outlives its caller. Leave out --attached.");
            }

            session.Context.Platform.AttachToCaller?.Invoke();
        }

        double? period = Number(session.Context, progress) is { } seconds ? Require.NotNegative(seconds, "--progress") : null;
        return session with { PrintsJson = printsJson, ProgressPeriod = period };
    }
}
