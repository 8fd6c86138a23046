using System.Diagnostics;

namespace Restore.App;

/// <summary>Every choice for the channels that share their settings, and the time that choosing took.</summary>
internal sealed record ChannelPlan(int[] Channels, Recipe Recipe, TileLayout Layout, double Seconds)
{
    /// <param name="subject">The input.</param>
    /// <param name="memory">Decides the tiles.</param>
    /// <param name="shards">How many processes will share the work.</param>
    /// <param name="backend">Where to try settings.</param>
    /// <param name="watch">Progress and cancellation.</param>
    public static ChannelPlan[] Choose(Subject subject, MemoryPlanner memory, int shards, Backend backend, Watch watch) => [.. subject.ChannelGroups.Select(channels =>
    {
        long began = Stopwatch.GetTimestamp();
        Scene scene = subject.SceneOf(channels);
        Watch about = watch.About(subject.Label(null, channels.Length == 1 ? channels[0] : null));
        Recipe recipe = memory.Choose(scene, subject.OptionsFor(channels[0]), about);
        TileLayout layout = memory.Cut(recipe, scene, Math.Max(1, shards / subject.Volumes), about);
        recipe = layout.IsWhole ? recipe : TileRestorer.WithFixedStop(recipe, scene, layout.Window, backend, about);
        return new ChannelPlan(channels, recipe, layout, Stopwatch.GetElapsedTime(began).TotalSeconds);
    })];

    /// <summary>The choices that an earlier run stored. Nothing is searched again.</summary>
    public static ChannelPlan[] Recall(Subject subject, TileStore store, Backend backend, Watch watch) => store.Plan.Groups.Length != subject.ChannelGroups.Count()
        ? throw store.Damaged()
        : [.. subject.ChannelGroups.Zip(store.Plan.Groups, (channels, group) => new ChannelPlan(
            channels,
            Tuner.Choose(subject.SceneOf(channels), Settings.WithChosen(subject.OptionsFor(channels[0], store.Plan), group.Options) ?? throw store.Damaged(), backend, watch),
            group.LayoutOf(subject.Description.Shape) ?? throw store.Damaged(),
            0))];

    /// <summary>The volumes of a file, in the order of its output.</summary>
    public static List<PlannedVolume> Volumes(Subject subject, ChannelPlan[] plans)
    {
        List<PlannedVolume> volumes = [];
        for (int time = 0; time < subject.Description.Times; time++)
        {
            foreach (ChannelPlan plan in plans)
            {
                foreach (int channel in plan.Channels)
                {
                    volumes.Add(new(time, channel, plan));
                }
            }
        }

        return volumes;
    }
}

/// <summary>One time point of one channel.</summary>
internal sealed record PlannedVolume(int Time, int Channel, ChannelPlan Plan)
{
    public RunResult Result(Subject subject, string output, Outcome outcome, string backend, string device) =>
        new(subject.Path, output, subject.Label(Time, Channel), Time, Channel, Plan.Recipe, outcome, backend, device)
        {
            SearchSeconds = Time == 0 && Channel == Plan.Channels[0] ? Plan.Seconds : 0,
            Layout = Plan.Layout,
        };
}
