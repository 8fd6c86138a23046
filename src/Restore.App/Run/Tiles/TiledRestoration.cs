namespace Restore.App;

/// <summary>Restores one file through its tile store: the missing tiles first, and the output once all are there.</summary>
internal sealed class TiledRestoration(FileJob job, Subject subject, TileStore store, ChannelPlan[] plans, string[] warnings)
{
    private readonly List<PlannedVolume> volumes = ChannelPlan.Volumes(subject, plans);

    /// <summary>Stores new <paramref name="plans"/>, or takes up those of a store that exists.</summary>
    public static TiledRestoration Begin(
        FileJob job, Subject subject, RunOrder order, TileStore? store, ChannelPlan[]? plans, MemoryPlanner memory, bool shardsAssemble, Backend backend, Watch watch)
    {
        TilePlan.Group[] own = [.. (plans ?? []).Select(TilePlan.Group.Of)];
        store ??= TileStore.Create(job.Output, new(TilePlan.CurrentVersion, Product.Version, job.Stamp, Settings.Asked(order.Request, order.Writing), shardsAssemble, own));
        if (store.Plan.Job != job.Stamp)
        {
            throw FileJob.Mismatch(store);
        }

        // Even the run that chose the settings reads them back, so that every process works from the same text.
        ChannelPlan[] agreed = ChannelPlan.Recall(subject, store, backend, watch);
        for (int i = 0; i < agreed.Length; i++)
        {
            agreed[i] = agreed[i] with { Seconds = plans?[i].Seconds ?? 0 };
            if (agreed[i].Layout != plans?[i].Layout)
            {
                memory.Check(agreed[i].Recipe, subject.SceneOf(agreed[i].Channels), agreed[i].Layout, store.Folder, watch);
            }
        }

        string[] mixed = store.Plan.Release == Product.Version ? [] : [$"{store.Folder} was begun by Restore {store.Plan.Release}, whose tiles may differ a little from this release's."];
        IEnumerable<string> ofChoosing = (plans ?? []).Select(plan => plan.Recipe.Warning).OfType<string>();
        return new(job, subject, store, agreed, [.. subject.Warnings, .. memory.Warnings, .. ofChoosing, .. mixed]);
    }

    /// <summary>The tiles of a shard, or of all, that are not in the store.</summary>
    public List<(PlannedVolume Volume, Tile Tile)> Missing(Shard? shard) =>
        [.. Pieces().Where((piece, index) => shard?.Holds(index) != false && !store.Has(piece.Volume.Time, piece.Volume.Channel, piece.Tile))];

    public FileOutcome Run(Shard? shard, Companion? reference, Func<bool> wantsPictures, Backend backend, Watch watch)
    {
        int restored = RestoreTiles(Missing(shard), backend, watch), total = Pieces().Count();
        int left = shard is null ? 0 : Missing(null).Count;
        bool assembles = left == 0 && (shard is null || store.Plan.ShardsAssemble);
        FileOutcome? outcome = null;
        using (IDisposable? right = assembles ? store.TryLock() : null)
        {
            if (job.IsFinished())
            {
                outcome = new([], $"{job.Output} was finished by another run.");
            }
            else if (right is not null)
            {
                MemoryBudget.Tidy();
                AtomicFile.RemoveLeftovers([job.Output]);
                using ImageWriter writer = job.CreateWriter(subject, plans);
                var assembly = new TileAssembly(subject, store, reference, watch);
                List<RunResult> results = [.. volumes.Select(volume => assembly.Write(volume, writer, job.Output, wantsPictures()))];
                outcome = job.Commit(writer, warnings, results, watch.Cancellation) with
                {
                    Standing = restored < total ? $"{total - restored} of {total} tiles came from earlier runs or other shards." : null,
                };
            }
        }

        if (outcome is not null)
        {
            store.Delete(job.Output);
            return outcome;
        }

        return shard is null
            ? throw new InvalidOperationException($"Another run is assembling {job.Output}. Wait for it to end.")
            : new([], $"Shard {shard} restored {restored} of {total} tiles into {store.Folder}. " + (assembles ? "Another shard is assembling them."
                : store.Plan.ShardsAssemble ? $"With {left} left, the last shard to finish writes {job.Output}."
                : $"With {left} left, a run with --resume and no --shard writes {job.Output}."));
    }

    private IEnumerable<(PlannedVolume Volume, Tile Tile)> Pieces() =>
        volumes.SelectMany(volume => Enumerable.Range(0, volume.Plan.Layout.Count).Select(index => (volume, volume.Plan.Layout[index])));

    private int RestoreTiles(List<(PlannedVolume Volume, Tile Tile)> pieces, Backend backend, Watch watch)
    {
        int done = 0;
        try
        {
            Pipeline.Run(pieces, Read, Solve, tidies: true)();
            return pieces.Count;
        }
        catch (OperationCanceledException)
        {
            throw new ResumableException($"Finished tiles are kept in {store.Folder}.");
        }

        Exposure Read((PlannedVolume Volume, Tile Tile) piece) =>
            Windows.Read(piece.Volume.Plan.Layout, piece.Tile, region => subject.Read(piece.Volume.Time, piece.Volume.Channel, region));

        Action Solve((PlannedVolume Volume, Tile Tile) piece, Exposure window)
        {
            ((int time, int channel, ChannelPlan plan), Tile tile) = piece;
            Watch within = watch with { Progress = watch.Progress is { } display ? new Overall(display, $"{subject.Label(null, null)}: iterations over all tiles", done++, pieces.Count, plan.Recipe) : null };
            Restoration restored = TileRestorer.Apply(plan.Recipe, plan.Layout, window, backend, within);
            Outcome outcome = restored.Outcome;
            var note = new TileNote(outcome.Method, outcome.Iterations, outcome.Stop == StopReason.Tolerance, outcome.Seconds, [.. outcome.Warnings], backend.Name, backend.Device);
            return () => store.Write(time, channel, tile, restored.Image, note);
        }
    }

    /// <summary>Counts one tile's iterations among those of all, so that the time left is that of the whole file.</summary>
    private sealed class Overall(IProgress<Headway> display, string stage, int tile, int tiles, Recipe recipe) : IProgress<Headway>
    {
        private readonly int each = Math.Clamp(recipe.Options.Solver.Iterations!.Value, 1, Math.Max(1, int.MaxValue / tiles));
        private int furthest;

        public void Report(Headway value) => display.Report(new(stage, tile * each + (furthest = Math.Clamp(value.Done, furthest, each)), tiles * each));
    }
}
