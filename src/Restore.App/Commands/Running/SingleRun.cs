using Restore.App.Hardware;
using Restore.App.Psfs;
using Restore.App.Reports;
using Restore.App.Restoring;
using Restore.App.Restoring.Budget;
using Restore.App.Restoring.Reporting;
using Restore.App.Restoring.Tiles;
using Restore.App.Terminal;
using Restore.Formats;
using Restore.Formats.Storage;

namespace Restore.App.Commands.Running;

/// <summary>Runs the command for one input: all of it, one shard of its tiles, or its submission to Slurm.</summary>
internal static class SingleRun
{
    public static int Run(RunSession session, RunRequest run, FileJob job)
    {
        CommandContext context = session.Context;
        string output = job.Output;
        var guard = new OutputGuard(run.Auxiliaries.Concat(job.Files), run.Force);
        using var dataset = new Dataset(job.Input, job.Request);
        ImageFiles.CheckHolds(output, dataset.OutputDescription, run.Writing);
        if (job.IsFinished())
        {
            job.DropSpentTiles();
            session.Say($"{output} is already finished.");
            session.PrintJsonIfAsked([]);
            return ExitCode.Done;
        }

        job.Check(guard);
        string? report = session.Machine.Report(context, guard);
        CheckSavedPsf(run.SavedPsf, dataset, guard, [output, report]);
        string[] known = [.. dataset.Warnings];
        context.Warn(known);
        session.Slurm?.Check();
        job.ClearTheWay();
        if (run.Resumes && session.Shard is null)
        {
            AtomicFile.RemoveLeftovers([output]);
        }

        var files = new FileRestoration(run with { Illustrates = report is not null && HtmlPage.IsPage(report) });
        if (session.Slurm is { } slurm)
        {
            return Submit(session, slurm, files, job, dataset, report);
        }

        using Machine machine = session.Machine.Open(context, run.Budget.Given);
        (List<RunResult> results, string? standing) = session.WithProgress(
            monitor => files.Restore(job, dataset, session.Shard, machine, files: 1, monitor).Write());
        context.Warn(results.SelectMany(result => result.Outcome.Warnings).Concat(machine.Warnings).Except(known));
        if (run.SavedPsf is not null)
        {
            context.Warn(PsfWriter.Write(dataset.Psfs.InFile, run.SavedPsf, new(), $"run {Settings.Given(run.Request)} --save-psf", context.Cancellation));
        }

        if (standing is not null)
        {
            session.Say(standing);
        }

        if (report is not null && results.Count > 0)
        {
            RunReport.Write(report, results);
        }

        session.PrintJsonIfAsked(results);
        if (!session.IsQuiet && results.Count > 0)
        {
            RunReport.Summarise(context.Output, results, machine.Reason);
        }

        return ExitCode.Done;
    }

    private static void CheckSavedPsf(string? path, Dataset dataset, OutputGuard guard, string?[] otherOutputs)
    {
        if (path is null)
        {
            return;
        }

        guard.CheckImage(path, PsfWriter.Describe(dataset.Psfs.InFile), new());
        if (otherOutputs.OfType<string>().Select(FileIdentity.RealPath).Contains(FileIdentity.RealPath(path)))
        {
            throw new InvalidInputException($"--save-psf names {path}, which the run writes already. Choose another name.");
        }
    }

    private static int Submit(RunSession session, SlurmRequest slurm, FileRestoration files, FileJob job, Dataset dataset, string? report)
    {
        // The machine that submits seldom has the GPU that the tasks will.
        using Backend cpu = Backend.Open("cpu", session.Machine.Threads(session.Context));
        bool isNew = TileStore.Find(job.Output) is null;
        (int tiles, long bytes) = session.WithProgress(monitor => files.Prepare(job, dataset, slurm.Tasks, cpu, monitor));
        session.Say($"Tiles to restore into {TileStore.FolderFor(job.Output)}: {tiles}.{(bytes > 0 ? $" A task needs {ByteSize.Spell(bytes)} of memory." : "")}");
        try
        {
            return new SlurmSubmission(session, slurm).Submit(tiles, taskReport: null, finalReport: report);
        }
        catch (InvalidInputException) when (isNew)
        {
            // Tiles that were planned for options which Slurm refused should not bind the next attempt.
            job.DropSpentTiles();
            throw;
        }
    }
}
