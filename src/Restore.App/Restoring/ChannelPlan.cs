using System.Diagnostics;
using Restore.App.Reports;
using Restore.App.Restoring.Budget;
using Restore.App.Restoring.Tiles;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Photographs;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Solving;

namespace Restore.App.Restoring;

/// <summary>Every choice for the channels that share their settings, and the time that choosing took.</summary>
internal sealed record ChannelPlan(int[] Channels, Recipe Recipe, TileLayout Layout, double Seconds)
{
    // Planes that go together give up settings of their own, which costs more than it gains if their noise differs by more.
    private const double MostNoiseRatioOfPlanes = 3;

    private static int[] Planes => [0, 1, 2];

    /// <param name="dataset">The input.</param>
    /// <param name="memory">Decides the tiles.</param>
    /// <param name="shards">How many processes will share the work.</param>
    /// <param name="backend">Where to try settings.</param>
    /// <param name="monitor">Progress and cancellation.</param>
    public static ChannelPlan[] Choose(Dataset dataset, MemoryPlanner memory, int shards, Backend backend, RunMonitor monitor)
    {
        long began = Stopwatch.GetTimestamp();
        RunMonitor About(int[] channels) => monitor.About(dataset.Label(null, channels.Length == 1 ? channels[0] : null));
        Recipe RecipeFor(int[] channels) => Tuned(
            dataset, channels, dataset.OptionsFor(channels[0]), known => memory.TuneWithinBudget(dataset.SceneOf(channels), known, About(channels)));
        ChannelPlan PlanFor(int[] channels, Recipe recipe)
        {
            Scene scene = dataset.SceneOf(channels);
            int pieces = recipe.Colours is null ? dataset.Volumes : dataset.Description.Times;
            TileLayout layout = memory.Cut(recipe, scene, Math.Max(1, shards / pieces), About(channels));
            recipe = layout.IsWhole ? recipe : TileRestorer.WithFixedStop(recipe, scene, layout.Window, backend, About(channels));
            double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
            began = Stopwatch.GetTimestamp();
            return new(channels, recipe, layout, seconds);
        }

        if (dataset.HasColourPlanes && RecipeFor(Planes) is { HasNoiseMap: false, Colours.NoiseRatio: <= MostNoiseRatioOfPlanes } together)
        {
            return [PlanFor(Planes, together)];
        }

        return [.. dataset.ChannelGroups.Select(channels => PlanFor(channels, RecipeFor(channels)))];
    }

    /// <summary>The choices that an earlier run stored. Nothing is searched again.</summary>
    public static ChannelPlan[] Recall(Dataset dataset, TileStore store, Backend backend, RunMonitor monitor)
    {
        int[][] groups = dataset.HasColourPlanes && store.Plan.Groups.Length == 1 ? [Planes] : [.. dataset.ChannelGroups];
        if (store.Plan.Groups.Length != groups.Length)
        {
            throw store.Damaged();
        }

        List<ChannelPlan> plans = [];
        foreach ((int[] channels, TilePlan.Group group) in groups.Zip(store.Plan.Groups))
        {
            Scene scene = dataset.SceneOf(channels);
            RestoreOptions given = dataset.OptionsFor(channels[0]);
            RestoreOptions chosen = Settings.WithChosen(given, group.Options) ?? throw store.Damaged();
            Recipe recipe = Tuned(dataset, channels, chosen, known => Tuner.Choose(scene, known, backend, monitor));
            recipe = recipe with { Findings = group.Found, Warnings = group.Warnings };
            TileLayout layout = group.LayoutOf(dataset.Description.Shape) ?? throw store.Damaged();
            plans.Add(new(channels, recipe, layout, Seconds: 0));
        }

        return [.. plans];
    }

    /// <summary>The volumes of a file, in the order of its output.</summary>
    public static List<PlannedVolume> Volumes(Dataset dataset, ChannelPlan[] plans)
    {
        List<PlannedVolume> volumes = [];
        for (int time = 0; time < dataset.Description.Times; time++)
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

    private static Recipe Tuned(Dataset dataset, int[] channels, RestoreOptions options, Func<RestoreOptions, Recipe> tune)
    {
        if (channels.Length == Opponent.Channels)
        {
            return ColourChoice.Choose(dataset.SceneOf(channels), options, tune);
        }

        // A batch of photographs may hold grey ones.
        return options.Colours == Colours.Together && dataset.Description.Channels > 1
            ? throw new InvalidInputException(
                $"--colours together takes three channels with one PSF, which {dataset.Path} does not have. Leave it out.")
            : tune(options with { Colours = null });
    }
}
