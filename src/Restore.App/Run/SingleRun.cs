namespace Restore.App;

/// <summary>Runs the command for one input: all of it, one shard of its tiles, or its submission to Slurm.</summary>
internal static class SingleRun
{
    public static int Run(RunSession session, RunOrder order, string input, string output)
    {
        CommandContext context = session.Context;
        var guard = new OutputGuard(order.Request.Files.Append(input).Append(order.ReferenceFor(input)).OfType<string>(), order.Force);
        using var subject = new Subject(input, order.Request);
        ImageFiles.CheckHolds(output, subject.Description, order.Writing);
        var job = new FileJob(input, output, order);
        if (job.IsFinished())
        {
            job.DropSpentTiles();
            session.Say($"{output} is already finished.");
            return ExitCode.Done;
        }

        job.Check(guard);
        string? report = session.Machine.Report(context, guard);
        context.Warn(subject.Warnings);
        session.Slurm?.Check();
        job.ClearTheWay();
        if (order.Resumes && session.Shard is null)
        {
            AtomicFile.RemoveLeftovers([output]);
        }

        var files = new FileRestoration(order with { Illustrates = report is not null && HtmlPage.IsPage(report) });
        if (session.Slurm is { } slurm)
        {
            return Submit(session, slurm, files, job, subject, report);
        }

        using Machine machine = session.Machine.Open(context);
        (List<RunResult> results, string? standing) = session.WithProgress(watch => machine.Run(subject.Work, backend => files.Run(job, subject, session.Shard, backend, watch)()));
        context.Warn(results.SelectMany(result => result.Outcome.Warnings).Concat(machine.Warnings).Except(subject.Warnings));
        if (standing is not null)
        {
            session.Say(standing);
        }

        if (report is not null && results.Count > 0)
        {
            RunReport.Write(report, results);
        }

        if (!session.IsQuiet && results.Count > 0)
        {
            RunReport.Summarise(context.Output, results, machine.Reason);
        }

        return ExitCode.Done;
    }

    private static int Submit(RunSession session, SlurmRequest slurm, FileRestoration files, FileJob job, Subject subject, string? report)
    {
        // The machine that submits seldom has the GPU that the tasks will.
        using Backend cpu = Backend.Open("cpu", session.Machine.Threads(session.Context));
        bool isNew = TileStore.Find(job.Output) is null;
        (int tiles, long bytes) = session.WithProgress(watch => files.Prepare(job, subject, slurm.Tasks, cpu, watch));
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
