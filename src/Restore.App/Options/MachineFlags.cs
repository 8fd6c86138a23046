using System.CommandLine;
using Restore.App.Hardware;
using Restore.App.Reports;
using Restore.App.Terminal;
using Restore.Formats.Storage;

namespace Restore.App.Options;

/// <summary>Where the work runs and what is said about it.</summary>
internal sealed class MachineFlags : Flags
{
    private readonly Option<string> backend, threads, report;
    private readonly Option<bool> quiet;
    private readonly bool hasHistories;

    public MachineFlags(Command command, string backendDefault = "auto, which takes a real GPU for a large job", bool hasHistories = false) : base(command)
    {
        this.hasHistories = hasHistories;
        backend = Text("--backend", "NAME", $"cpu, cuda, opencl or emulator; cuda:1 picks a device. Default: {backendDefault}.");
        threads = Text("--threads", "N", "The threads of the CPU backend. Default: one for each core.");
        string table = hasHistories ? ".csv with a row for each iteration, " : "";
        report = Text("--report", "FILE", $"Write a report: .json, {table}or .html with pictures and plots.");
        quiet = Switch("--quiet", "Print only warnings and errors.");
    }

    public bool IsQuiet(CommandContext context) => context.Get(quiet);

    public string BackendName(CommandContext context) => context.Get(backend) ?? "auto";

    public int Threads(CommandContext context) => Math.Min(Count(context, threads, least: 1) ?? 0, 1024);

    public Machine Open(CommandContext context, long? memoryLimit = null) => new(BackendName(context), Threads(context), context.Platform, memoryLimit);

    /// <summary>The report's path, once the guard has passed it; null for none.</summary>
    public string? Report(CommandContext context, OutputGuard guard)
    {
        if (context.Get(report) is not { } path)
        {
            return null;
        }

        if (!HtmlPage.IsPage(path) && !path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) && !(hasHistories && HistoryCsv.IsCsv(path)))
        {
            throw new InvalidInputException($"--report {path} must end in .json{(hasHistories ? ", .csv" : "")} or .html.");
        }

        guard.Check(path);
        return path;
    }
}
