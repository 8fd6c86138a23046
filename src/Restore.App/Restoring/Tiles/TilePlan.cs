using Restore.App.Psfs;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tiling;

namespace Restore.App.Restoring.Tiles;

/// <summary>What all runs that share a tile store have agreed on. This is plan.json; docs/large-jobs.md describes it.</summary>
/// <param name="Version">The format of the store.</param>
/// <param name="Release">The release that began it.</param>
/// <param name="Job">The <see cref="JobStamp"/>.</param>
/// <param name="Asked">The user's options, for people.</param>
/// <param name="ShardsAssemble">False when a job of its own will write the output.</param>
/// <param name="Groups">An entry for each set of channels that has its own settings.</param>
internal sealed record TilePlan(int Version, string Release, string Job, string Asked, bool ShardsAssemble, TilePlan.Group[] Groups)
{
    public const int CurrentVersion = 3;

    /// <summary>The PSFs that were found from the image. Versions 1 and 2 have none.</summary>
    public IReadOnlyList<PsfRecord> Psfs { get; init; } = [];

    /// <summary>The chosen options, and the cut of the axes z, y and x.</summary>
    internal sealed record Group(string Options, Cut Z, Cut Y, Cut X)
    {
        /// <summary>What the run that chose the options detected. Versions 1 and 2 have none.</summary>
        public IReadOnlyList<Finding> Found { get; init; } = [];

        /// <summary>What that run had to say about its choices. Versions 1 and 2 have none.</summary>
        public IReadOnlyList<string> Warnings { get; init; } = [];

        public static Group Of(ChannelPlan plan) =>
            new(Settings.Chosen(plan.Recipe), Cut.Of(plan.Layout.Z), Cut.Of(plan.Layout.Y), Cut.Of(plan.Layout.X))
            {
                Found = plan.Recipe.Findings,
                Warnings = plan.Recipe.Warnings,
            };

        /// <summary>Null if the numbers do not describe tiles of this image.</summary>
        public TileLayout? LayoutOf(Shape image) =>
            (Z.On(image.Depth), Y.On(image.Height), X.On(image.Width)) is ({ IsValid: true } z, { IsValid: true } y, { IsValid: true } x) ? new(z, y, x) : null;
    }

    /// <summary>The stored form of an <see cref="AxisCut"/>.</summary>
    internal sealed record Cut(int Window, int Step, int Halo, int Far, int Grid, bool Wraps)
    {
        public static Cut Of(AxisCut cut) => new(cut.Window, cut.Step, cut.Halo, cut.Far, cut.Grid, cut.Wraps);

        public AxisCut On(int length) => new(length, Window, Step, Halo, Wraps) { Far = Far, Grid = Grid };
    }
}

/// <summary>How one tile was restored. This is the .json beside each tile.</summary>
internal sealed record TileNote(
    string Method, int Iterations, bool Settled, double Seconds, string[] Warnings, string Backend, string Device);
