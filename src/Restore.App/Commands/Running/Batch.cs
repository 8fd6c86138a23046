using Restore.App.Hardware;
using Restore.App.Psfs;
using Restore.App.Restoring;
using Restore.App.Restoring.Budget;
using Restore.App.Restoring.Reporting;
using Restore.App.Terminal;
using Restore.Formats;

namespace Restore.App.Commands.Running;

/// <summary>Restores files in turn on one backend, while other threads open the next and write the last. A bad file fails alone.</summary>
internal sealed class Batch(RunSession session, RunRequest run, Machine machine, FileJob[] jobs, bool keepsResults)
{
    // A GPU's start-up is shared by the files that follow, but many tiny ones still gain nothing from it.
    private const int MostFilesCounted = 16;

    private const long UntidyBytes = 16 * ByteSize.Mega;

    private readonly FileRestoration files = new(run);
    private readonly PsfCache psfs = new();
    private readonly HashSet<string> warned = [];
    private readonly Dictionary<FileJob, string> fallbacks = [];
    private long tidiedAt = GC.GetTotalAllocatedBytes();
    private int finished;

    /// <summary>Each names its file and the cause.</summary>
    public List<string> Failures { get; } = [];

    public List<RunResult> Results { get; } = [];

    public void Run()
    {
        Task<Dataset>? next = null;
        Task<FileOutcome>? writing = null;
        try
        {
            for (int index = 0; index < jobs.Length; index++)
            {
                Task<Dataset> opening = next ?? Open(jobs[index]);
                Ended(opening);
                next = index + 1 < jobs.Length && MayOpenAhead(jobs[index + 1]) ? Open(jobs[index + 1]) : null;
                Task<FileOutcome>? earlier = writing;
                writing = Solve(jobs[index], opening);
                Conclude(index - 1, earlier);
                session.Context.Warn(machine.Warnings.Where(warned.Add));
                if (writing.IsCompleted)
                {
                    Conclude(index, writing);
                    writing = null;
                }

                KeepMemoryFlat();
            }

            Conclude(jobs.Length - 1, writing);
        }
        catch (OperationCanceledException) when (finished > 0)
        {
            throw new ResumableException($"{finished} of {jobs.Length} files are finished.");
        }
        finally
        {
            if (writing is not null)
            {
                Ended(writing);
            }

            if (next is not null && Ended(next))
            {
                next.Result.Dispose();
            }
        }
    }

    /// <summary>Waits, and tells whether the task succeeded.</summary>
    private static bool Ended(Task task)
    {
        Task.WaitAny(task);
        return task.IsCompletedSuccessfully;
    }

    // A picture is decoded as it is opened, into memory that no plan has allowed for.
    private bool MayOpenAhead(FileJob job) => run.Budget.Given is null || !ImageNames.LooksLikePicture(job.Input);

    private Task<Dataset> Open(FileJob job) =>
        Task.Run(() => new Dataset(job.Input, job.Request, psfs, run.ReadsAhead ? run.ReadAheadBytes : 0));

    /// <summary>Solves on this thread, and returns the writing that is under way, or the failure.</summary>
    private Task<FileOutcome> Solve(FileJob job, Task<Dataset> opening)
    {
        try
        {
            using Dataset dataset = opening.GetAwaiter().GetResult();
            session.Context.Cancellation.ThrowIfCancellationRequested();
            ImageFiles.CheckHolds(job.Output, dataset.OutputDescription, run.Writing);
            job.ClearTheWay();
            int counted = Math.Min(jobs.Length, MostFilesCounted);
            IUnwrittenOutput output = session.WithProgress(monitor => files.Restore(job, dataset, null, machine, counted, monitor));
            fallbacks[job] = machine.FallbackNote == "" ? "" : $"; on the CPU{machine.FallbackNote}";
            return Task.Run(output.Write);
        }
        catch (Exception error)
        {
            return Task.FromException<FileOutcome>(error);
        }
    }

    private void Conclude(int index, Task<FileOutcome>? writing)
    {
        if (writing is null)
        {
            return;
        }

        FileJob job = jobs[index];
        string place = $"[{index + 1}/{jobs.Length}]";
        try
        {
            (List<RunResult> results, string? standing) = writing.GetAwaiter().GetResult();
            finished++;
            session.Context.Warn(results.SelectMany(result => result.Outcome.Warnings).Where(warned.Add));
            session.Say(results.Count == 0 ? $"{place} {standing}" : $"{place} {job.Input} -> {job.Output}: {RunReport.Brief(results)}{fallbacks[job]}");
            Results.AddRange(keepsResults ? results : []);
        }
        catch (Exception error) when (ExitCode.Explain(error) is { Code: not ExitCode.Interrupted, Message: var message })
        {
            Failures.Add(message.Contains(job.Input, StringComparison.Ordinal) ? message : $"{job.Input}: {message}");
            if (!session.IsQuiet)
            {
                session.Context.Error.WriteLine(TerminalText.Printable($"{place} failed: {Failures[^1]}"));
            }
        }
    }

    /// <summary>Left alone, the collector lets the garbage of small files grow to the size of the processor's cache, or more.</summary>
    private void KeepMemoryFlat()
    {
        if (GC.GetTotalAllocatedBytes() - tidiedAt > UntidyBytes)
        {
            MemoryBudget.Tidy();
            tidiedAt = GC.GetTotalAllocatedBytes();
        }
    }
}
