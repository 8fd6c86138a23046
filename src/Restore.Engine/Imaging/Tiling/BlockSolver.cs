using System.Diagnostics;
using Restore.Engine.Imaging.Schemes;
using Restore.Engine.Solving;
using Restore.Kernels.Backends.Cpu;
using Restore.Kernels.Fourier;
using Restore.Kernels.Patches;

namespace Restore.Engine.Imaging.Tiling;

/// <summary>Reads a block, solves it on one core or on a device, and puts its core where it belongs.</summary>
internal delegate SolvedBlock BlockWork(Recipe recipe, Tile tile, Backend core, RunMonitor monitor, Inspection? inspection);

/// <summary>
/// Solves a large picture in overlapping blocks that fit a core's cache, one for each core at a time. On the whole picture
/// PPXA waits for memory, so this takes half the time and a fraction of the room. A device takes the same blocks in turn,
/// so that the result does not depend on the machine.
/// </summary>
internal sealed class BlockSolver : IParallelJob
{
    // A grid this large has about 35 MB of arrays. With several times that, an iteration is as slow as on the whole picture.
    private const int LongestSide = 680;

    // On a smaller picture, or with more overlap, nothing is gained.
    private const int LeastPixels = 1 << 20;
    private const double MostOverlap = 1.6;

    private readonly Recipe recipe;
    private readonly TileLayout layout;
    private readonly BlockWork work;
    private readonly RunMonitor monitor;
    private readonly Inspection? inspection;
    private readonly Block[] blocks;
    private readonly Backend device;
    private readonly CpuBackend?[] cores;
    private int done;
    private volatile bool hasFailed;

    private BlockSolver(Recipe recipe, TileLayout layout, BlockWork work, Backend device, RunMonitor monitor, Inspection? inspection)
    {
        this.recipe = TileRestorer.Opened(recipe) with { TileGrid = layout.Grid };
        this.layout = layout;
        this.work = work;
        this.monitor = monitor;
        this.inspection = inspection;
        blocks = new Block[layout.Count];
        this.device = device;
        cores = new CpuBackend[(device as CpuBackend)?.Workers.Count ?? 0];
        inspection?.Residual = new(new(layout.Y.Length, layout.X.Length));
    }

    /// <summary>Null if the picture is better solved whole. Blocks agree only if they all stop at one iteration and forget their start.</summary>
    public static TileLayout? LayoutFor(Recipe recipe, Shape image)
    {
        bool stopsAtOneIteration = recipe.Options.Solver.Tolerance == 0;
        bool isPicture = recipe.Scheme is CollaborativeScheme or SpeckleScheme or StarScheme && image.Depth == 1;
        bool blocksAgree = isPicture && stopsAtOneIteration && !recipe.Scheme.NeedsSharedStart(recipe);
        if (!blocksAgree || image.Count < LeastPixels)
        {
            return null;
        }

        // Whole, three colours would take gigabytes, so a wide halo gets larger blocks even if they leave the cache.
        int[] sides = recipe.Colours is null ? [LongestSide] : [LongestSide, 3 * LongestSide / 2, 2 * LongestSide];
        return sides.Select(side => LayoutWithin(side, recipe, image)).FirstOrDefault(layout => layout is not null);
    }

    private static TileLayout? LayoutWithin(int longestSide, Recipe recipe, Shape image)
    {
        Shape halo = Halos.OfBlocks(recipe);
        Shape margin = recipe.RoomAroundFrame;
        bool wraps = recipe.Options.Boundary == Boundary.Periodic;
        AxisCut? CutOf(int axis) => Cuts(image[axis], halo[axis], margin[axis], wraps, axis, longestSide).MinBy(cut => cut?.Count * cut?.Grid);
        if (CutOf(1) is not { } rows || CutOf(2) is not { } columns)
        {
            return null;
        }

        var layout = new TileLayout(AxisCut.Whole(1), rows, columns);
        return layout.Count * layout.Grid.Count <= MostOverlap * image.Count ? layout : null;
    }

    /// <summary>The most blocks that are in memory together.</summary>
    public static int CountAtOnce(TileLayout layout, Backend backend) =>
        backend is CpuBackend cpu ? Math.Min(cpu.Workers.Count, layout.Count) : 1;

    public static SolvedImage Solve(
        Recipe recipe, TileLayout layout, InputImages inputs, Backend backend, RunMonitor monitor, Inspection? inspection)
    {
        var result = new Volume(inputs.Shape);
        SolvedBlock SolveTile(Recipe own, Tile tile, Backend core, RunMonitor silent, Inspection? seen)
        {
            SolvedImage solved = Restorer.Solve(own, Windows.Read(layout, tile, inputs.Crop), core, silent, seen);
            Windows.Copy(solved.Image, tile.Core.Within(tile.Window), result, tile.Core);
            return solved;
        }

        SolvedBlock all = Solve(recipe, layout, SolveTile, backend, monitor, inspection);
        return new(result, all.Outcome, all.HotPixels);
    }

    public static SolvedBlock Solve(Recipe recipe, TileLayout layout, BlockWork work, Backend backend, RunMonitor monitor, Inspection? inspection)
    {
        long began = Stopwatch.GetTimestamp();
        var solver = new BlockSolver(recipe, layout, work, backend, monitor, inspection);
        try
        {
            solver.SolveAll();
        }
        finally
        {
            Array.ForEach(solver.cores, core => core?.Dispose());
        }

        return solver.Joined(Stopwatch.GetElapsedTime(began).TotalSeconds);
    }

    /// <summary>After a failure, the blocks that are left are skipped.</summary>
    public void Execute(int item, int worker)
    {
        try
        {
            if (!hasFailed)
            {
                SolveBlock(item, worker);
            }
        }
        catch
        {
            hasFailed = true;
            throw;
        }
    }

    private void SolveAll()
    {
        if (device is CpuBackend cpu)
        {
            cpu.DropIdlePlan();
            cpu.Workers.Run(this, layout.Count);
            return;
        }

        for (int item = 0; item < layout.Count; item++)
        {
            SolveBlock(item, worker: 0);
        }
    }

    private void SolveBlock(int item, int worker)
    {
        Backend core = device;
        if (device is CpuBackend)
        {
            cores[worker] ??= CpuBackend.ForRepeatedWork();
            core = cores[worker]!;
        }

        Tile tile = layout[item];
        Region kept = tile.Core.Within(tile.Window);
        Inspection? own = inspection is null ? null : new();
        SolvedBlock solved = work(recipe, tile, core, monitor with { Progress = null }, own);
        if (own is not null)
        {
            Windows.Copy(own.Residual!, kept, inspection!.Residual!, tile.Core);
        }

        int[] hotPixels = [.. solved.HotPixels.SelectMany(index => InResult(index, tile))];
        blocks[item] = new(solved.Outcome, hotPixels);
        int finished = Interlocked.Increment(ref done);

        // The first worker is the caller's thread.
        if (worker == 0)
        {
            monitor.Progress?.Report(new("restoring blocks", finished, blocks.Length));
        }
    }

    /// <summary>The cuts of one axis whose grids are short enough.</summary>
    private static IEnumerable<AxisCut?> Cuts(int length, int halo, int margin, bool wraps, int axis, int longestSide)
    {
        for (int parts = 1 + length / longestSide; parts <= 2 + 2 * length / longestSide; parts++)
        {
            AxisCut cut = AxisCut.Into(parts, length, halo, PatchRules.Period(skipsHalf: true), wraps, seesFar: false);
            int grid = FastSizes.AtLeast(Shape.From(along => along == axis ? cut.Window + margin : 2))[axis];
            if (grid <= longestSide)
            {
                yield return cut with { Grid = grid };
            }
        }
    }

    /// <summary>The result's index for one of a window, if it lies in the core.</summary>
    private int[] InResult(int index, Tile tile)
    {
        int y = tile.Window.Y + index / layout.Window.Width;
        int x = tile.Window.X + index % layout.Window.Width;
        bool isRowKept = y >= tile.Core.Y && y < tile.Core.End(1);
        bool isColumnKept = x >= tile.Core.X && x < tile.Core.End(2);
        return isRowKept && isColumnKept ? [y * layout.X.Length + x] : [];
    }

    private SolvedBlock Joined(double seconds)
    {
        Outcome outcome = blocks[0].Outcome with
        {
            Seconds = seconds,
            Warnings = [.. blocks.SelectMany(block => block.Outcome.Warnings).Distinct()],
        };
        return new(outcome, [.. blocks.SelectMany(block => block.HotPixels)]);
    }

    private sealed record Block(Outcome Outcome, int[] HotPixels);
}
