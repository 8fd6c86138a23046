using Restore.App.Reports;
using Restore.App.Restoring.Budget;
using Restore.App.Restoring.Reporting;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Photographs;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Solving;
using Restore.Formats;

namespace Restore.App.Restoring;

/// <summary>Restores a file whose three channels go together. A large picture passes from the input to the output a block at a time.</summary>
internal sealed class ColourRestoration : IUnwrittenOutput
{
    private readonly FileWork work;
    private readonly Dataset dataset;
    private readonly ChannelPlan plan;
    private readonly ImageWriter writer;
    private readonly string[] warnings;
    private readonly List<RunResult> results = [];

    private ColourRestoration(FileWork work, ChannelPlan plan)
    {
        this.work = work;
        this.plan = plan;
        dataset = work.Dataset;
        warnings = [.. dataset.Warnings];
        writer = work.Job.CreateWriter(dataset, [plan]);
    }

    private Region Whole => Region.All(dataset.Description.Shape);

    public static ColourRestoration Restore(FileWork work, ChannelPlan plan, bool tidies)
    {
        var restoration = new ColourRestoration(work, plan);
        try
        {
            for (int time = 0; time < work.Dataset.Description.Times; time++)
            {
                if (tidies)
                {
                    MemoryBudget.Tidy();
                }

                restoration.RestoreAt(time);
            }

            return restoration;
        }
        catch
        {
            restoration.writer.Dispose();
            throw;
        }
    }

    public FileOutcome Write()
    {
        using (writer)
        {
            return work.Job.Commit(writer, warnings, results, work.Monitor.Cancellation);
        }
    }

    private void RestoreAt(int time)
    {
        bool[] areShown = [.. plan.Channels.Select(_ => work.Pictures.TakeOne())];

        // The plan has room for the whole result only where it is scored.
        bool keeps = work.Reference is not null || (areShown[0] && work.IsRoomy);
        Volume[]? kept = keeps ? [.. plan.Channels.Select(_ => new Volume(Whole.Size))] : null;
        using SpilledVolume? spilled = areShown[0] && !keeps ? new(Whole.Size with { Depth = plan.Channels.Length }) : null;
        Inspection? inspection = areShown[0] && work.IsRoomy ? new() : null;
        void Store(int channel, Region region, Volume light)
        {
            Volume stored = dataset.Curve.ToStored(light);
            writer.Write(time, channel, region, stored);
            spilled?.Write(region with { Z = channel }, stored);
            if (kept is not null)
            {
                Windows.Paste(stored, region, kept[channel], Whole);
            }

            // The collector would let the arrays of several blocks pile up.
            if (channel == 0 && region != Whole)
            {
                GC.Collect();
            }
        }

        PlannedVolume[] volumes = [.. plan.Channels.Select(channel => new PlannedVolume(time, channel, plan))];
        Func<int, Region, InputImages> read = ReaderAt(time);
        var picture = new ColourPicture(Whole.Size, (channel, region) => volumes[channel].WithoutOffsets(read(channel, region), region), Store);
        RunMonitor monitor = work.Monitor.About(dataset.Label(time, null));
        Outcome outcome = ColourRestorer.Apply(volumes[0].Recipe, picture, work.Backend, monitor, inspection);
        foreach ((int channel, PlannedVolume volume) in volumes.Index())
        {
            Volume Restored(Region region) => spilled?.Read(region with { Z = channel }) ?? kept![channel].Crop(region);
            results.Add(volume.Judged(work, outcome, () => read(channel, Whole), () => kept![channel]) with
            {
                Illustration = areShown[channel] ? work.Pictures.Of(volume, region => read(channel, region), Restored, inspection?.Residual) : null,
            });
        }
    }

    /// <summary>Blocks of a compressed file would each decode its strips again.</summary>
    private Func<int, Region, InputImages> ReaderAt(int time)
    {
        if (dataset.ReadsAnyRegionQuickly)
        {
            return (channel, region) => dataset.Read(time, channel, region);
        }

        InputImages[] channels = [.. plan.Channels.Select(channel => dataset.Read(time, channel, Whole))];
        return (channel, region) => channels[channel].Crop(region);
    }
}
