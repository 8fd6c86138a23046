using Restore.App.Options;
using Restore.App.Restoring.Tiles;
using Restore.Engine.Imaging;
using Restore.Formats;
using Restore.Formats.Fits;
using Restore.Formats.Storage;

namespace Restore.App.Restoring;

/// <summary>An input and the output that it is to become.</summary>
internal sealed class FileJob(string input, string output, RunRequest run)
{
    public string Input => input;

    public string Output => output;

    /// <summary>The files that are read for this job alone.</summary>
    public IEnumerable<string> Files => new NamedInput(input, run.Request.Reading).Files.Append(run.ReferenceFor(input)).OfType<string>();

    public string Stamp => field ??= JobStamp.Of(input, run);

    /// <summary>What the user asked, as the release that began the work understood it.</summary>
    public RestorationRequest Request => field ??= EarlierReleases.AsBegun(run.Request, StoreToResume()?.Plan.Version ?? TilePlan.CurrentVersion);

    /// <summary>Whether the run resumes, and the output holds just what it would write.</summary>
    public bool IsFinished()
    {
        bool mayBeFinished = run.Resumes && ImageNames.Exists(output) && ImageNames.Exists(input);
        return mayBeFinished && JobStamp.ProvenanceOf(output)?.Contains(Stamp, StringComparison.Ordinal) == true;
    }

    /// <summary>Refuses to replace, or to mix in, work that is not this job's. Changes nothing.</summary>
    public void Check(OutputGuard guard)
    {
        if (run.Resumes && !run.Force && ImageNames.Exists(output))
        {
            guard.CheckIsNoInput(output);
            throw new InvalidInputException(JobStamp.ProvenanceOf(output) is { } provenance
                ? $"{output} was made with other settings or from another input ({provenance}). Repeat those settings, or add --force to restore it again."
                : $"{output} exists, and nothing records that these settings made it. Add --force to restore it again, or choose another name.");
        }

        if (run.IsBatch && !run.Force && ImageNames.Exists(output))
        {
            guard.CheckIsNoInput(output);
            throw new InvalidInputException($"{output} exists. Add --resume to skip finished files, or --force to replace them.");
        }

        guard.Check(output);
        if (TileStore.Find(output) is not { } store || run.Force)
        {
            return;
        }

        if (ImageNames.Exists(input) && store.Plan.Job != Stamp)
        {
            throw Mismatch(store);
        }
    }

    public static InvalidInputException Mismatch(TileStore store) =>
        new($"{store.Folder} holds tiles made with other settings or from another input ({store.Plan.Asked}). Repeat those settings, or add --force to start again.");

    /// <summary>Drops the tiles that --force replaces.</summary>
    public void ClearTheWay()
    {
        if (!run.Force || TileStore.Find(output) is not { } store)
        {
            return;
        }

        bool isResumed = run.Resumes && store.Plan.Job == Stamp;
        if (!isResumed)
        {
            store.Delete(output);
        }
    }

    /// <summary>Drops the tiles of a finished output, which a kill at the last moment leaves behind.</summary>
    public void DropSpentTiles()
    {
        if (TileStore.Find(output) is { } store && store.Plan.Job == Stamp)
        {
            store.Delete(output);
        }
    }

    public ImageWriter CreateWriter(Dataset dataset, ChannelPlan[] plans)
    {
        ImageWriter writer = ImageFiles.Create(output, dataset.OutputDescription, run.Writing);
        string chosen = string.Join("; ", plans.Select(plan => Settings.Chosen(plan.Recipe)));
        IEnumerable<string> sources = dataset.Psfs.Found.Count > 0 ? dataset.Psfs.InFile.Completed : [];
        string found = string.Concat(sources.Select(source => $" --psf {Path.GetFileName(source)}"));
        writer.Provenance = Product.Provenance($"run {Settings.Given(run.Request)}{found} {chosen} ({Stamp})".Replace("  ", " "));
        return writer;
    }

    /// <summary>Gives the output its name, and every result the file's warnings.</summary>
    public FileOutcome Commit(ImageWriter writer, IEnumerable<string> fileWarnings, List<RunResult> results, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        JobStamp.Commit(writer, output, run.IsBatch || run.Resumes);
        string[] warnings = [.. fileWarnings, .. writer.Warnings];
        Finding[] copied = writer is FitsWriter { Extensions.Units.Count: var count }
            ? [new("copied", $"the other extensions ({count}) follow unchanged, and describe the input")]
            : [];
        RunResult Warned(RunResult result) => result with
        {
            Outcome = result.Outcome with { Warnings = [.. warnings, .. result.Outcome.Warnings] },
            Findings = [.. result.Findings, .. copied],
        };
        return new([.. results.Select(Warned)]);
    }

    private TileStore? StoreToResume()
    {
        bool startsAfresh = run.Force && !run.Resumes;
        return !startsAfresh && TileStore.Find(output) is { } store && ImageNames.Exists(input) && store.Plan.Job == Stamp ? store : null;
    }
}
