using Restore.App.Hardware;
using Restore.App.Options;
using Restore.App.Psfs;
using Restore.App.Reports;
using Restore.App.Restoring;
using Restore.App.Restoring.Reporting;
using Restore.App.Terminal;
using Restore.Formats;
using Restore.Formats.Storage;

namespace Restore.App.Commands.Running;

/// <summary>Runs the command for several inputs: refuses what it can at the start, and ends with the list of failures.</summary>
internal static class BatchRun
{
    public static int Run(RunSession session, RunRequest run, RunInputs named)
    {
        CommandContext context = session.Context;
        string[] auxiliaries = run.Auxiliaries;
        CheckShared(run.Request, auxiliaries);
        context.Warn(SkippedFiles.Warnings(named.Named, auxiliaries));
        FileJob[] all = named.Jobs(run, auxiliaries);
        var guard = new OutputGuard([.. auxiliaries, .. all.SelectMany(job => job.Files)], run.Force);
        FileJob[] share = [.. all.Where((_, index) => session.Shard?.Holds(index) != false)];
        session.Slurm?.Check();
        using Machine machine = session.Machine.Open(context, run.Budget.Given);
        if (session.Slurm is null)
        {
            // A device that is not there would otherwise fail every file in turn.
            machine.Run(0, backend => backend);
        }

        (FileJob[] jobs, string? report) = Admit(session, share, guard, named.Folder);
        int skipped = share.Length - jobs.Length;
        if (session.Slurm is { } slurm && jobs.Length > 0)
        {
            return new SlurmSubmission(session, slurm).Submit(jobs.Length, taskReport: report, finalReport: null);
        }

        Array.ForEach([.. share.Except(jobs)], job => job.DropSpentTiles());
        AtomicFile.RemoveLeftovers(share.Select(job => job.Output));
        run = run with { Illustrates = report is not null && HtmlPage.IsPage(report), ReadsAhead = jobs.Length > 1 };
        var batch = new Batch(session, run, machine, jobs, keepsResults: report is not null || session.PrintsJson);
        batch.Run();
        if (report is not null)
        {
            RunReport.Write(report, batch.Results);
        }

        session.PrintJsonIfAsked(batch.Results);
        string inShard = session.Shard is { } shard ? $" in shard {shard}" : "";
        string ending = skipped > 0 ? $"; skipped {skipped} already finished." : ".";
        session.Say($"Restored {jobs.Length - batch.Failures.Count} of {share.Length} files{inShard}{ending}");
        if (batch.Failures.Count == 0)
        {
            return ExitCode.Done;
        }

        context.Error.WriteLine($"error: {batch.Failures.Count} of {share.Length} files failed. Mend them, and add --resume to restore only those:");
        batch.Failures.ForEach(failure => context.Error.WriteLine($"  {TerminalText.Printable(failure)}"));
        return ExitCode.Failed;
    }

    /// <summary>A fault in what all inputs share is a mistake in the command, not a thousand bad files.</summary>
    private static void CheckShared(RestorationRequest request, string[] auxiliaries)
    {
        foreach (string file in auxiliaries)
        {
            ImageFiles.Open(file).Dispose();
        }

        foreach (string source in request.Psfs.Sources)
        {
            // The optical kinds need each image's voxel size, so here only their words are tried, on a tiny grid.
            OpticalSpec? optical = request.Psfs.PathOf(source) is null ? OpticalSpec.Parse(source) : null;
            if (optical is { IsComplete: false } || (request.Psfs.PathOf(source) is null && BlindSource.Is(source)))
            {
                continue;
            }

            PsfRequest trial = optical is not null
                ? new([source]) { Voxel = new(100, 100, 100), Size = new(3, 3, 3) }
                : request.Psfs with { Sources = [source] };
            PsfResolver.Resolve(trial, null);
        }
    }

    /// <summary>The jobs that are still to do, once their outputs and the report have passed the guard. A refusal leaves no new folder.</summary>
    private static (FileJob[] Jobs, string? Report) Admit(RunSession session, FileJob[] share, OutputGuard guard, string? folder)
    {
        bool isNew = folder is not null && !Directory.Exists(folder);
        try
        {
            if (isNew)
            {
                Directory.CreateDirectory(folder!);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"The folder {folder} cannot be made. Check its name and its parent's permissions.", error);
        }

        try
        {
            List<FileJob> jobs = [];
            foreach (FileJob job in share)
            {
                session.Context.Cancellation.ThrowIfCancellationRequested();
                if (!job.IsFinished())
                {
                    job.Check(guard);
                    jobs.Add(job);
                }
            }

            return ([.. jobs], jobs.Count > 0 ? session.Machine.Report(session.Context, guard) : null);
        }
        catch (InvalidInputException) when (isNew && Directory.GetFileSystemEntries(folder!).Length == 0)
        {
            Directory.Delete(folder!);
            throw;
        }
    }
}
