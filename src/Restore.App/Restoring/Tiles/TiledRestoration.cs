using Restore.App.Restoring.Budget;
using Restore.App.Terminal;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Solving;
using Restore.Formats;
using Restore.Formats.Storage;

namespace Restore.App.Restoring.Tiles;

/// <summary>One tile of one volume, or of the colours that go together with it.</summary>
internal sealed record PlannedTile(PlannedVolume Volume, Tile Tile)
{
    public int[] Channels => Volume.Plan.Recipe.Colours is null ? [Volume.Channel] : Volume.Plan.Channels;
}

/// <summary>Restores one file through its tile store: the missing tiles first, and the output once all are there.</summary>
internal sealed class TiledRestoration(FileWork work, TileStore store, ChannelPlan[] plans, string[] warnings, OwnTiles own)
    : IPieceSteps<PlannedTile, InputImages[], Restoration[]>
{
    private readonly FileJob job = work.Job;
    private readonly Dataset dataset = work.Dataset;
    private readonly List<PlannedVolume> volumes = ChannelPlan.Volumes(work.Dataset, plans);
    private int solved, toSolve;

    /// <summary>Stores a new plan, or takes up that of a store that exists.</summary>
    public static TiledRestoration Begin(FileWork work, RunRequest run, FilePlan plan, bool shardsAssemble)
    {
        TileStore store = plan.Store ?? CreateStore(work, run, plan.Channels!, shardsAssemble);
        if (store.Plan.Job != work.Job.Stamp)
        {
            throw FileJob.Mismatch(store);
        }

        // Even the run that chose the settings reads them back, so that every process works from the same text.
        PsfSearches.Complete(work.Dataset, store.Plan.Psfs, run.Threads, work.Monitor);
        ChannelPlan[] agreed = ChannelPlan.Recall(work.Dataset, store, work.Backend, work.Monitor);
        for (int i = 0; i < agreed.Length; i++)
        {
            ChannelPlan? own = plan.Channels?[i];
            agreed[i] = agreed[i] with { Seconds = own?.Seconds ?? 0 };
            if (agreed[i].Layout != own?.Layout)
            {
                plan.Memory.Check(agreed[i].Recipe, work.Dataset.SceneOf(agreed[i].Channels), agreed[i].Layout, store.Folder, work.Monitor);
            }
        }

        List<string> warnings = [.. work.Dataset.Warnings, .. plan.Memory.Warnings];
        warnings.AddRange(agreed.SelectMany(channel => channel.Recipe.Warnings));
        if (store.Plan.Release != Product.Version)
        {
            warnings.Add($"{store.Folder} was begun by Restore {store.Plan.Release}, whose tiles may differ a little from this release's.");
        }

        return new(work, store, agreed, [.. warnings], new(work, store, plan));
    }

    /// <summary>The tiles of a shard, or of all, that are not in the store.</summary>
    public List<PlannedTile> Missing(Shard? shard) =>
        [.. Pieces().Where((piece, index) => shard?.Holds(index) != false && !IsStored(piece))];

    public void RestoreTiles(Shard? shard)
    {
        List<PlannedTile> pieces = Missing(shard);
        toSolve = pieces.Count;
        try
        {
            var pipeline = new Pipeline<PlannedTile, InputImages[], Restoration[]>(pieces, this, tidies: true);
            pipeline.SolveAll();
            pipeline.WriteLast();
        }
        catch (OperationCanceledException)
        {
            throw new ResumableException($"Finished tiles are kept in {store.Folder}.");
        }
        catch (Exception error)
        {
            own.Withdraw(error, isShard: shard is not null);
            throw;
        }
    }

    /// <summary>Assembles the output if that is this run's task, which reads the input and the reference.</summary>
    public FileOutcome Finish(Shard? shard)
    {
        int left = shard is null ? 0 : Missing(null).Count;
        bool assembles = left == 0 && (shard is null || store.Plan.ShardsAssemble);
        if (TryToFinish(assembles) is { } outcome)
        {
            store.Delete(job.Output);
            return outcome;
        }

        if (shard is null)
        {
            throw new InvalidOperationException($"Another run is assembling {job.Output}. Wait for it to end.");
        }

        string writer = store.Plan.ShardsAssemble ? "the last shard to finish" : "a run with --resume and no --shard";
        string next = assembles ? "Another shard is assembling them." : $"With {left} left, {writer} writes {job.Output}.";
        return new([], $"Shard {shard} restored {solved} of {Pieces().Count()} tiles into {store.Folder}. {next}");
    }

    public InputImages[] Read(PlannedTile piece) => Array.ConvertAll(piece.Channels, channel =>
    {
        PlannedVolume volume = piece.Volume with { Channel = channel };
        InputImages Part(Region region) => volume.WithoutOffsets(dataset.Read(volume.Time, volume.Channel, region), region);
        return Windows.Read(volume.Plan.Layout, piece.Tile, Part);
    });

    public Restoration[] Solve(PlannedTile piece, InputImages[] inputs)
    {
        ChannelPlan plan = piece.Volume.Plan;
        string stage = $"{dataset.Label(null, null)}: iterations over all tiles";
        Overall? progress = work.Monitor.Progress is { } display ? new(display, stage, solved, toSolve, plan.Recipe) : null;
        solved++;
        return TileRestorer.Apply(piece.Volume.Recipe, plan.Layout, inputs, work.Backend, work.Monitor with { Progress = progress });
    }

    public void Write(PlannedTile piece, Restoration[] restored)
    {
        Outcome outcome = restored[0].Outcome;
        bool settled = outcome.Stop == StopReason.Tolerance;
        var note = new TileNote(outcome.Method, outcome.Iterations, settled, outcome.Seconds, [.. outcome.Warnings], work.Backend.Name, work.Backend.Device);
        foreach ((int channel, Restoration each) in piece.Channels.Zip(restored))
        {
            store.Write(piece.Volume.Time, channel, piece.Tile, dataset.Curve.ToStored(each.Image), note);
            own.Add(piece with { Volume = piece.Volume with { Channel = channel } });
        }
    }

    private static TileStore CreateStore(FileWork work, RunRequest run, ChannelPlan[] plans, bool shardsAssemble)
    {
        FileJob job = work.Job;
        string asked = Settings.Asked(run.Request with { Reading = job.Request.Reading }, run.Writing);
        TilePlan.Group[] groups = [.. plans.Select(TilePlan.Group.Of)];
        var plan = new TilePlan(TilePlan.CurrentVersion, Product.Version, job.Stamp, asked, shardsAssemble, groups);
        return TileStore.Create(job.Output, plan with { Psfs = work.Dataset.Psfs.Found });
    }

    private IEnumerable<PlannedTile> Pieces() => volumes
        .SelectMany(volume => Enumerable.Range(0, volume.Plan.Layout.Count).Select(index => new PlannedTile(volume, volume.Plan.Layout[index])))
        .Where(piece => piece.Channels[0] == piece.Volume.Channel);

    private bool IsStored(PlannedTile piece) => piece.Channels.All(channel => store.Has(piece.Volume.Time, channel, piece.Tile));

    /// <summary>Null if the output is not this run's to write, or if another run holds the lock.</summary>
    private FileOutcome? TryToFinish(bool assembles)
    {
        using IDisposable? right = assembles ? store.TryLock() : null;
        if (job.IsFinished())
        {
            return new([], $"{job.Output} was finished by another run.");
        }

        return right is null ? null : Assemble();
    }

    private FileOutcome Assemble()
    {
        MemoryBudget.Tidy();
        AtomicFile.RemoveLeftovers([job.Output]);
        using ImageWriter writer = job.CreateWriter(dataset, plans);
        var assembly = new TileAssembly(work, store);
        List<RunResult> results = [.. volumes.Select(volume => assembly.Write(volume, writer, job.Output))];
        int total = Pieces().Count();
        return job.Commit(writer, warnings, results, work.Monitor.Cancellation) with
        {
            Standing = solved < total ? $"{total - solved} of {total} tiles came from earlier runs or other shards." : null,
        };
    }

    /// <summary>Counts one tile's iterations among those of all, so that the time left is that of the whole file.</summary>
    private sealed class Overall(IProgress<Headway> display, string stage, int tile, int tiles, Recipe recipe) : IProgress<Headway>
    {
        private readonly int each = Math.Clamp(recipe.Options.Solver.Iterations!.Value, 1, Math.Max(1, int.MaxValue / tiles));
        private int furthest;

        public void Report(Headway value)
        {
            furthest = Math.Clamp(value.Done, furthest, each);
            display.Report(new(stage, tile * each + furthest, tiles * each));
        }
    }
}
