using Restore.App.Reports;
using Restore.Engine.Imaging;
using Restore.Engine.Solving;
using Restore.Formats;

namespace Restore.App.Restoring;

/// <summary>Restores one file whose pieces are its whole volumes, straight into the output.</summary>
internal sealed class InMemoryRestoration : IPieceSteps<PlannedVolume, InputImages, Volume>, IUnwrittenOutput
{
    private readonly FileWork work;
    private readonly ImageWriter writer;
    private readonly Pipeline<PlannedVolume, InputImages, Volume> pipeline;
    private readonly string[] warnings;
    private readonly List<RunResult> results = [];

    private InMemoryRestoration(FileWork work, ChannelPlan[] plans, bool tidies)
    {
        this.work = work;
        warnings = [.. work.Dataset.Warnings];
        pipeline = new(ChannelPlan.Volumes(work.Dataset, plans), this, tidies);
        writer = work.Job.CreateWriter(work.Dataset, plans);
    }

    private Region Whole => Region.All(work.Dataset.Description.Shape);

    public static InMemoryRestoration Restore(FileWork work, ChannelPlan[] plans, bool tidies)
    {
        var restoration = new InMemoryRestoration(work, plans, tidies);
        try
        {
            restoration.pipeline.SolveAll();
            return restoration;
        }
        catch
        {
            restoration.writer.Dispose();
            throw;
        }
    }

    public InputImages Read(PlannedVolume piece) => work.Dataset.Read(piece.Time, piece.Channel, Whole);

    public Volume Solve(PlannedVolume piece, InputImages inputs)
    {
        Recipe recipe = piece.Recipe;
        bool isShown = work.Pictures.TakeOne();
        Inspection? inspection = isShown && work.IsRoomy ? new() : null;
        RunMonitor monitor = work.Monitor.About(work.Dataset.Label(piece.Time, piece.Channel));
        Restoration restored = Restorer.Apply(recipe, piece.WithoutOffsets(inputs, Whole), work.Backend, monitor, inspection);
        Volume stored = work.Dataset.Curve.ToStored(restored.Image);
        results.Add(piece.Judged(work, restored.Outcome, () => inputs, () => stored) with
        {
            Illustration = isShown ? work.Pictures.Of(piece, inputs.Crop, stored.Crop, inspection?.Residual) : null,
        });
        return stored;
    }

    public void Write(PlannedVolume piece, Volume restored) => writer.Write(piece.Time, piece.Channel, restored);

    public FileOutcome Write()
    {
        using (writer)
        {
            pipeline.WriteLast();
            return work.Job.Commit(writer, warnings, results, work.Monitor.Cancellation);
        }
    }
}
