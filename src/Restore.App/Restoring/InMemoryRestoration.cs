using Restore.App.Reports;
using Restore.Engine.Imaging;
using Restore.Engine.Solving;
using Restore.Formats;

namespace Restore.App.Restoring;

/// <summary>Restores one file whose pieces are its whole volumes, straight into the output.</summary>
internal sealed class InMemoryRestoration : IPieceSteps<PlannedVolume>, IUnwrittenOutput
{
    private readonly FileWork work;
    private readonly ImageWriter writer;
    private readonly Pipeline<PlannedVolume> pipeline;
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

    public Restoration Solve(PlannedVolume piece, InputImages inputs)
    {
        Recipe recipe = piece.Recipe;
        Inspection? inspection = work.Pictures.TakeOne() ? new() : null;
        RunMonitor monitor = work.Monitor.About(work.Dataset.Label(piece.Time, piece.Channel));
        Restoration restored = Restorer.Apply(recipe, piece.WithoutOffsets(inputs, Whole), work.Backend, monitor, inspection);
        Volume? clean = work.Reference?.Read(piece.Time, piece.Channel, Whole);
        Volume Comparable(Volume image) => QualityMetrics.Comparable(image, recipe.Options);
        QualityMetrics? Judged(Volume image) => clean is null ? null : QualityMetrics.Of(Comparable(image), Comparable(clean));
        results.Add(piece.Result(work.Dataset, work.Job.Output, restored.Outcome, work.Backend.Name, work.Backend.Device) with
        {
            Before = Judged(inputs.Pixels),
            After = Judged(restored.Image),
            Pictures = inspection is null ? [] : RunReport.Pictures(inputs.Pixels, restored.Image, inspection.Residual, recipe.Options),
            Objective = inspection?.Objective ?? [],
        });
        return restored;
    }

    public void Write(PlannedVolume piece, Restoration restored) => writer.Write(piece.Time, piece.Channel, restored.Image);

    public FileOutcome Write()
    {
        using (writer)
        {
            pipeline.WriteLast();
            return work.Job.Commit(writer, warnings, results, work.Monitor.Cancellation);
        }
    }
}
