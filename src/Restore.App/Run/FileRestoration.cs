namespace Restore.App;

/// <summary>Restores the files of one command: plans each, and then restores it in memory or through a tile store.</summary>
internal sealed class FileRestoration(RunOrder order)
{
    private const int MostIllustrated = 12;

    // A series this long keeps its volumes as tiles, so that an interruption does not lose them.
    private const long LongSeriesPixels = 1 << 28;

    // Beside such work it costs nothing to give back what reading the PSF and choosing left behind.
    private const long LargeGridCells = 1 << 23;

    private int illustrated;

    /// <summary>Does the solving. What it returns must be called, on any thread, to finish the output.</summary>
    public Func<FileOutcome> Run(FileJob job, Subject subject, Shard? shard, Backend backend, Watch watch)
    {
        using Companion? reference = Companion.Open(order.ReferenceFor(job.Input), "reference", subject.Description, order.Request.Reading);
        MemoryPlanner memory = PlannerFor(job, subject, backend);
        TileStore? store = TileStore.Find(job.Output);
        ChannelPlan[]? plans = store is null ? ChannelPlan.Choose(subject, memory, shard?.Count ?? 1, backend, watch) : null;
        if (plans is not null && shard is null && Array.TrueForAll(plans, plan => plan.Layout.IsWhole) && (subject.Volumes == 1 || subject.Work < LongSeriesPixels))
        {
            return InMemory(job, subject, plans, reference, memory.IsRoomy, backend, watch);
        }

        var tiled = TiledRestoration.Begin(job, subject, order, store, plans, memory, shardsAssemble: true, backend, watch);
        FileOutcome outcome = tiled.Run(shard, reference, WantsPictures, backend, watch);
        return () => outcome;
    }

    /// <summary>Makes and stores the choices that shards will share. Returns the tiles still to do, and the memory that a shard needs.</summary>
    public (int Tiles, long Bytes) Prepare(FileJob job, Subject subject, int shards, Backend backend, Watch watch)
    {
        Companion.Open(order.ReferenceFor(job.Input), "reference", subject.Description, order.Request.Reading)?.Dispose();
        MemoryPlanner memory = PlannerFor(job, subject, backend);
        TileStore? store = TileStore.Find(job.Output);
        ChannelPlan[]? plans = store is null ? ChannelPlan.Choose(subject, memory, shards, backend, watch) : null;
        return (TiledRestoration.Begin(job, subject, order, store, plans, memory, shardsAssemble: false, backend, watch).Missing(null).Count, memory.Needed);
    }

    private MemoryPlanner PlannerFor(FileJob job, Subject subject, Backend backend) =>
        new(order, subject, OutputFormat.Of(job.Output).BytesHeld(subject.Description, order.Writing), backend);

    private bool WantsPictures() => order.Illustrates && illustrated++ < MostIllustrated;

    private Func<FileOutcome> InMemory(FileJob job, Subject subject, ChannelPlan[] plans, Companion? reference, bool isRoomy, Backend backend, Watch watch)
    {
        var whole = Region.All(subject.Description.Shape);
        string[] warnings = [.. subject.Warnings];
        List<RunResult> results = [];
        ImageWriter writer = job.CreateWriter(subject, plans);
        Action writeLast;
        try
        {
            writeLast = Pipeline.Run(ChannelPlan.Volumes(subject, plans), volume => subject.Read(volume.Time, volume.Channel, whole), Solve, tidies: !isRoomy || subject.LargestGrid > LargeGridCells);
        }
        catch
        {
            writer.Dispose();
            throw;
        }

        // With memory short, the next file cannot begin beside this one's result.
        FileOutcome? finished = isRoomy ? null : Finish();
        return finished is null ? Finish : () => finished;

        Action Solve(PlannedVolume volume, Exposure exposure)
        {
            (int time, int channel, Recipe recipe) = (volume.Time, volume.Channel, volume.Plan.Recipe);
            Inspection? inspection = WantsPictures() ? new() : null;
            Restoration restored = Restorer.Apply(recipe, exposure, backend, watch.About(subject.Label(time, channel)), inspection);
            Volume? clean = reference?.Read(time, channel, whole);
            results.Add(volume.Result(subject, job.Output, restored.Outcome, backend.Name, backend.Device) with
            {
                Before = clean is null ? null : Likeness.Of(exposure.Pixels, clean),
                After = clean is null ? null : Likeness.Of(restored.Image, clean),
                Pictures = inspection is null ? [] : RunReport.Pictures(exposure.Pixels, restored.Image, inspection.Residual, recipe.Options),
                Objective = inspection?.Objective ?? [],
            });
            return () => writer.Write(time, channel, restored.Image);
        }

        FileOutcome Finish()
        {
            using (writer)
            {
                writeLast();
                writeLast = () => { };
                return job.Commit(writer, warnings, results, watch.Cancellation);
            }
        }
    }
}
