using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Finishing.Details;
using Restore.Engine.Imaging.Photographs;
using Restore.Engine.Imaging.Tiling;
using Restore.Kernels.Backends.Cpu;

namespace Restore.App.Restoring.Budget;

/// <summary>What one recipe needs for a whole volume, or for a tile.</summary>
/// <param name="recipe">The work.</param>
/// <param name="footprint">Its arrays on the backend.</param>
/// <param name="run">What is reported.</param>
/// <param name="dataset">The input.</param>
/// <param name="backend">Where the work runs.</param>
/// <param name="limits">Adds what the process holds anyway.</param>
internal sealed class LayoutDemands(Recipe recipe, Footprint footprint, RunRequest run, Dataset dataset, Backend backend, MemoryLimits limits)
{
    // Arrays on the host: those of the CPU's patch filter, and the others of a block.
    private const int PatchArrays = 6, BlockArrays = 8;

    // What turning a variance or a flat into weights leaves for the collector.
    private const int NoiseMapArrays = 14;

    // Colours that go together have three of every array, and those that guide and filter them besides.
    private const int ColourArrays = 10;

    public Recipe Recipe => recipe;

    /// <summary>What choosing the settings took, which no layout can go below.</summary>
    public long LeastHostBytes { get; init; }

    public Shape GridOf(TileLayout layout) => layout.IsWhole ? recipe.GridFor(layout.Window) : layout.Grid;

    public Demand Of(TileLayout layout) => Of(layout.Window, GridOf(layout), layout.IsWhole);

    public Demand Of(Shape window, Shape grid, bool isWhole)
    {
        long host = (recipe.Colours is null ? 1 : Opponent.Channels) * HostArrays(isWhole) * window.Count * sizeof(float);
        long patches = (FinishingArrays(window) + (recipe.Colours is null ? 0 : ColourArrays)) * sizeof(float);
        Demand demand = limits.DemandOf(host + patches * window.Count, footprint, grid);
        if (BlockSolver.LayoutFor(recipe, window) is { } blocks)
        {
            // Each core holds one block, and leaves a few of its copies for the collector.
            int cores = BlockSolver.CountAtOnce(blocks, backend);
            long blockBytes = cores * (patches + BlockArrays * sizeof(float)) * blocks.Window.Count;
            demand = limits.DemandOf(host + blockBytes, footprint, blocks.Grid, cores) with { Cells = grid.Count };
        }

        return demand with { Host = Math.Max(demand.Host, LeastHostBytes) };
    }

    /// <summary>The least that any layout with such a halo needs.</summary>
    public Demand Least(Shape image, Shape halo) =>
        new[] { new TilePlanner(recipe, image, halo).Finest, TileLayout.Whole(image) }.Select(Of).MinBy(demand => demand.Host);

    private int FinishingArrays(Shape window)
    {
        bool filtersPatches = recipe.Prior is Prior.Collaborative or Prior.Speckle && window.Depth == 1 && backend is CpuBackend;
        return (filtersPatches ? PatchArrays : 0) + (recipe.Prior == Prior.Speckle ? DetailRecovery.HostArrays(window) : 0);
    }

    /// <summary>How many arrays of a window's size the host holds at once.</summary>
    private int HostArrays(bool isWhole)
    {
        // The inputs, a working copy of each, and the result; then the next inputs and the last result, which are on their way.
        int working = 2 * dataset.Inputs + 1 + (recipe.HasNoiseMap ? NoiseMapArrays : 0) + recipe.Faults.Copies;
        int underWay = isWhole && dataset.Volumes == 1 ? 0 : dataset.Inputs + 2;
        if (isWhole)
        {
            int reference = run.Reference is null ? 0 : 1;
            return working + underWay + reference;
        }

        int sharedStart = recipe.Scheme.NeedsSharedStart(recipe) ? 2 : 0;

        // A window that takes in the opposite edge is read in pieces, and so held twice.
        bool mayWrap = recipe.Prior != Prior.None || recipe.Options.Boundary == Boundary.Periodic;
        return working + underWay + sharedStart + (mayWrap ? dataset.Inputs : 0);
    }
}
