using Restore.App.Options;
using Restore.App.Reports;
using Restore.App.Restoring;
using Restore.App.Restoring.Reporting;
using Restore.App.Terminal;
using Restore.Engine.Solving;

namespace Restore.App.Commands.Running;

/// <summary>Where a run works and whom it tells: the terminal, the machine, and its part in a cluster's job.</summary>
internal sealed record RunSession(CommandContext Context, MachineFlags Machine, Shard? Shard, SlurmRequest? Slurm)
{
    public bool PrintsJson { get; init; }

    /// <summary>In seconds. Null leaves it to the display.</summary>
    public double? ProgressPeriod { get; init; }

    /// <summary>Whether there is no summary.</summary>
    public bool IsQuiet => PrintsJson || Machine.IsQuiet(Context);

    public void Say(string line)
    {
        if (!IsQuiet)
        {
            Context.Output.WriteLine(TerminalText.Printable(line));
        }
    }

    public void PrintJsonIfAsked(IReadOnlyList<RunResult> results) => Context.Output.Write(PrintsJson ? RunReport.Json(results) : "");

    public TResult WithProgress<TResult>(Func<RunMonitor, TResult> work) => ProgressDisplay.Show(Context, Machine.IsQuiet(Context), work, ProgressPeriod);
}
