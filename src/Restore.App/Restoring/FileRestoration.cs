using Restore.App.Hardware;
using Restore.App.Restoring.Budget;
using Restore.App.Restoring.Reporting;
using Restore.App.Restoring.Tiles;
using Restore.Engine.Solving;
using Restore.Formats;

namespace Restore.App.Restoring;

/// <summary>
/// The one way through a run, for a single file, a batch or a shard: the caller opens a <see cref="Dataset"/>,
/// this plans it and restores its pieces, and the caller then writes the <see cref="IUnwrittenOutput"/>.
/// </summary>
internal sealed class FileRestoration(RunRequest run)
{
    // A series this long keeps its volumes as tiles, so that an interruption does not lose them.
    private const long LongSeriesPixels = 1 << 28;

    // Beside such work it costs nothing to give back what reading the PSF and choosing left behind.
    private const long LargeGridCells = 1 << 23;

    private readonly PictureQuota pictures = new();

    /// <summary>Restores a file on the backend that the machine picks for so many like it.</summary>
    public IUnwrittenOutput Restore(FileJob job, Dataset dataset, Shard? shard, Machine machine, int files, RunMonitor monitor)
    {
        using AuxiliaryImage? reference = OpenReference(job, dataset);
        FindPsfs(job, dataset, monitor);
        PictureShare share = run.Illustrates ? pictures.Next(files, dataset.Volumes) : default;
        Func<IUnwrittenOutput> Attempt(Placement placement) =>
            Solve(new(job, dataset, reference, new(dataset, share, run.Budget), placement, monitor), shard);

        Func<IUnwrittenOutput> finish = machine.Run(files * dataset.Work, backend =>
        {
            var placement = new Placement(backend, machine.HasFallback(backend));
            try
            {
                return Attempt(placement);
            }
            catch (BackendException error) when (error.IsShortOfMemory)
            {
                // Another program has taken memory since the plan was made, or the plan was too tight.
                backend.DropIdlePlan();
                backend.RefreshMemory();
            }

            return Attempt(placement with { RanShort = true });
        });
        return finish();
    }

    /// <summary>Makes and stores the choices that shards will share. Returns the tiles still to do, and the memory that a shard needs.</summary>
    public (int Tiles, long Bytes) Prepare(FileJob job, Dataset dataset, int shards, Backend backend, RunMonitor monitor)
    {
        // A bad reference should fail here, and not in the last task.
        OpenReference(job, dataset)?.Dispose();
        FindPsfs(job, dataset, monitor);
        var work = new FileWork(job, dataset, null, new(dataset, share: default, run.Budget), new(backend), monitor);
        FilePlan plan = Plan(work, shards);
        int tiles = TiledRestoration.Begin(work, run, plan, shardsAssemble: false).Missing(null).Count;
        return (tiles, plan.Memory.Needed);
    }

    /// <summary>No row of a mosaic can be written before its sites are done, so those wait in the store.</summary>
    private static bool FitsInMemory(Dataset dataset, ChannelPlan[] channels) =>
        dataset.Layout.Mosaic is null && Array.TrueForAll(channels, plan => plan.Layout.IsWhole) && (dataset.Volumes == 1 || dataset.Work < LongSeriesPixels);

    /// <summary>Does all that needs the backend, and returns the rest, whose errors are not a device's.</summary>
    private Func<IUnwrittenOutput> Solve(FileWork work, Shard? shard)
    {
        FilePlan plan = Plan(work, shard?.Count ?? 1);
        if (shard is not null || plan.Channels is not { } channels || !FitsInMemory(work.Dataset, channels))
        {
            var tiled = TiledRestoration.Begin(work, run, plan, shardsAssemble: true);
            tiled.RestoreTiles(shard);
            return () => tiled.Finish(shard);
        }

        bool isRoomy = plan.Memory.IsRoomy;
        bool tidies = !isRoomy || work.Dataset.LargestGrid > LargeGridCells;
        work = work with { IsRoomy = isRoomy };
        IUnwrittenOutput restored = channels is [{ Recipe.Colours: not null } together]
            ? ColourRestoration.Restore(work, together, tidies)
            : InMemoryRestoration.Restore(work, channels, tidies);

        // With memory short, the next file cannot begin beside this one's result.
        return () => isRoomy ? restored : restored.Write();
    }

    private void FindPsfs(FileJob job, Dataset dataset, RunMonitor monitor) =>
        PsfSearches.Complete(dataset, TileStore.Find(job.Output)?.Plan.Psfs, run.Threads, monitor);

    private AuxiliaryImage? OpenReference(FileJob job, Dataset dataset) =>
        AuxiliaryImage.OpenIfNamed(run.ReferenceFor(job.Input), "reference", dataset.Layout);

    private FilePlan Plan(FileWork work, int shards)
    {
        long outputBytes = OutputFormat.Of(work.Job.Output).BytesHeld(work.Dataset.Layout.Stored, run.Writing);
        var memory = new MemoryPlanner(run, work.Dataset, outputBytes, work.Placement);
        TileStore? store = TileStore.Find(work.Job.Output);
        ChannelPlan[]? channels = store is null ? ChannelPlan.Choose(work.Dataset, memory, shards, work.Backend, work.Monitor) : null;
        return new(memory, store, channels);
    }
}

/// <summary>Either the store of an unfinished run, or new choices for each group of channels.</summary>
internal sealed record FilePlan(MemoryPlanner Memory, TileStore? Store, ChannelPlan[]? Channels);
