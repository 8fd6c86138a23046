using Restore.App.Reports;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Solving;
using Restore.Formats;
using Restore.Formats.Samples;

namespace Restore.App.Restoring.Tiles;

/// <summary>Copies finished tiles into the output, and judges the result, a small piece at a time.</summary>
internal sealed class TileAssembly(FileWork work, TileStore store)
{
    private const int PixelsPerCollection = 1 << 21;

    private readonly Dataset dataset = work.Dataset;
    private readonly AuxiliaryImage? reference = work.Reference;
    private readonly RunMonitor monitor = work.Monitor;
    private readonly Shape shape = work.Dataset.Description.Shape;
    private long uncollected;

    public RunResult Write(PlannedVolume volume, ImageWriter writer, string output)
    {
        int time = volume.Time;
        int channel = volume.Channel;
        TileLayout layout = volume.Plan.Layout;
        if (dataset.Layout.Mosaic is null)
        {
            Copy(writer, time, channel, chunk => store.Read(time, channel, layout, chunk));
        }
        else if (channel == 0)
        {
            // The sites share their settings, and so their tiles' layout.
            Copy(writer, time, channel, chunk => Mosaic.Join(chunk, (site, part) => store.Read(time, site, layout, part)));
        }

        TileNote[] notes = [.. Enumerable.Range(0, layout.Count).Select(index => store.NoteOf(time, channel, layout[index])!)];
        TileNote first = notes[0];
        var outcome = new Outcome(first.Method, first.Iterations, first.Settled ? StopReason.Tolerance : StopReason.Iterations,
            notes.Sum(note => note.Seconds), [.. notes.SelectMany(note => note.Warnings).Distinct()]);
        Volume Observed(Region region) => dataset.Curve.ToStored(dataset.Read(time, channel, region).Pixels);
        Volume Restored(Region region) => store.Read(time, channel, layout, region);
        Func<Region, Volume> Comparable(Func<Region, Volume> image) =>
            region => QualityMetrics.Comparable(image(region), volume.Plan.Recipe.Options);
        QualityMetrics? Judged(Func<Region, Volume> image) =>
            reference is null
                ? null
                : TiledQualityMetrics.Of(shape, Comparable(image), Comparable(region => reference.Read(time, channel, region)), monitor.Cancellation);

        // Where the CPU took over from a GPU, the summary names the CPU and the reason.
        return volume.Result(dataset, output, outcome, notes[^1].Backend, notes[^1].Device) with
        {
            Before = Judged(Observed),
            After = Judged(Restored),
            Illustration = work.Pictures.TakeOne() ? work.Pictures.Of(volume, region => dataset.Read(time, channel, region), Restored, null) : null,
        };
    }

    /// <summary>In the output's order: a tile at a time would scatter millions of short rows over the disk.</summary>
    private void Copy(ImageWriter writer, int time, int channel, Func<Region, Volume> read)
    {
        Shape whole = writer.Description.Shape;
        foreach (Region chunk in Chunks.Of(Region.All(whole)))
        {
            monitor.Cancellation.ThrowIfCancellationRequested();
            long rowsDone = (long)chunk.Z * whole.Height + chunk.Y;
            int percent = (int)(100 * rowsDone / whole.Depth / whole.Height);
            monitor.Progress?.Report(new($"{dataset.Label(time, channel)}: percent assembled", percent, 100));
            writer.Write(time, channel, chunk, read(chunk));

            // Beside a picture that is held whole, the collector would let several times its size in chunks pile up.
            uncollected += chunk.Size.Count;
            if (uncollected >= PixelsPerCollection)
            {
                GC.Collect();
                uncollected = 0;
            }
        }
    }
}
