using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Solving;
using Restore.Kernels.Backends.Cpu;
using Restore.Kernels.Backends.Ilgpu;

namespace Restore.App.Restoring.Budget;

/// <summary>Keeps the work on one file within the budget and the device, or refuses it with the amount needed.</summary>
/// <param name="run">The budget, and what else the run keeps in memory.</param>
/// <param name="dataset">The input.</param>
/// <param name="outputBytes">What the output's writer holds.</param>
/// <param name="backend">Where the work runs.</param>
internal sealed class MemoryPlanner(RunRequest run, Dataset dataset, long outputBytes, Backend backend)
{
    // More than any method takes for a cell, without and with a long memory of iterates. Work that fits even so is not measured.
    private const long GenerousBytes = 512;
    private const long GenerousBytesWithMemory = 8192;

    // Work this small is not worth asking the system about.
    private const long TrifleBytes = 256 * ByteSize.Mega;

    private const long PageBytes = 32 * ByteSize.Mega;
    private const long ThreadBytes = ByteSize.Mega / 2;
    private const double ShareOfDevice = 0.85;

    // Arrays on the host: those of the patch filter, and the others of a block.
    private const int PatchArrays = 6, BlockArrays = 8;

    // Each trial leaves a few copies of its crop for the collector.
    private const int CopiesOfCrop = 8;

    // More blocks than this are not made tiles, since each is a file and a narrow read.
    private const int MostBlockTiles = 400;

    // The run that chose stored tiles may have measured a little less overhead, under this same limit.
    private const long OverheadSlackBytes = 16 * ByteSize.Mega;

    // A refusal also names the bare least if it is below this share of the ample amount.
    private const double MuchLessShare = 0.8;

    // Indices within an array have 32 bits, and on a device the six components of a Hessian must fit one buffer.
    private const int MostCpuCells = 1 << 30;
    private const int GridsPerBuffer = 7;

    private long? limit;
    private long? overhead;
    private long choosingBytes;
    private bool? isRoomy;

    /// <summary>Whether the file is so small beside the budget that nothing need be measured or tidied.</summary>
    public bool IsRoomy => isRoomy ??= FitsGenerously();

    /// <summary>The most that any layout so far needs, for the whole process.</summary>
    public long Needed { get; private set; }

    public List<string> Warnings { get; } = [];

    private long Generous => dataset.LargestGrid * GenerousBytesPerCell + outputBytes;

    private long GenerousBytesPerCell => run.Request.Options.Solver.Memory is null ? GenerousBytes : GenerousBytesWithMemory;

    private long Limit => limit ??= run.Budget.Limit();

    private long DeviceLimit => backend is CpuBackend ? long.MaxValue : (long)(ShareOfDevice * backend.Memory);

    private long MostCells => backend is CpuBackend ? MostCpuCells : IlgpuBackend.LongestBuffer / GridsPerBuffer;

    private long Overhead => overhead ??= MeasureOverhead();

    private int Inputs => 1 + (run.Request.BackgroundFile is null ? 0 : 1) + (run.Request.StartFile is null ? 0 : 1);

    /// <summary>Chooses the settings, with trials only if they fit.</summary>
    public Recipe TuneWithinBudget(Scene scene, RestoreOptions options, RunMonitor monitor) =>
        Tuner.Choose(scene, options, backend, monitor, IsRoomy ? null : (trial, crops) => CheckTrials(scene, trial, crops, monitor));

    /// <summary>The whole volume if it fits and is not to be shared, and otherwise the cheapest tiles.</summary>
    public TileLayout Cut(Recipe recipe, Scene scene, int shares, RunMonitor monitor)
    {
        var whole = TileLayout.Whole(scene.Shape);
        if (IsRoomy && shares == 1)
        {
            return whole;
        }

        Footprint footprint = Footprint.OfRestoring(recipe, scene, run.Illustrates, backend, monitor);

        // A GPU's driver grew as it compiled the kernels.
        overhead = null;
        bool LayoutFits(TileLayout candidate) => Fits(DemandOf(recipe, footprint, candidate));
        bool TileFits(Shape window, Shape grid) => Fits(DemandOf(recipe, footprint, window, grid, isWhole: false));
        TileLayout? Cheapest(TilePlanner planner) => planner.Cheapest(TileFits, shares);
        TileLayout? layout = shares == 1 && LayoutFits(whole) ? whole : null;

        // Tiles that are the blocks of the whole picture give its very pixels.
        TileLayout? blocks = BlockSolver.LayoutFor(recipe, scene.Shape);
        if (layout is null && blocks is not null)
        {
            bool countSuits = blocks.Count <= MostBlockTiles && blocks.Count >= shares;
            layout = countSuits && LayoutFits(blocks) ? blocks : null;
        }

        layout ??= Cheapest(new(recipe, scene.Shape, Halos.Ample(recipe)));
        layout ??= LayoutFits(whole) ? whole : null;
        if (layout is null)
        {
            layout = Cheapest(new(recipe, scene.Shape, Halos.Lean(recipe)))
                ?? throw TooLittle($"Restoring {dataset.Path} in tiles", recipe, footprint, scene.Shape);
            long ample = Least(recipe, footprint, scene.Shape, Halos.Ample(recipe)).Host;
            Warnings.Add($"{dataset.Path}: memory is so short that the tiles overlap less than they should, and seams may show. {ByteSize.Spell(ample)} would avoid that.");
        }

        Needed = Math.Max(Needed, DemandOf(recipe, footprint, layout).Host);
        return layout;
    }

    /// <summary>Refuses tiles that another run chose, if they are too large for this one.</summary>
    public void Check(Recipe recipe, Scene scene, TileLayout layout, string folder, RunMonitor monitor)
    {
        Demand demand = DemandOf(recipe, Footprint.OfRestoring(recipe, scene, inspects: false, backend, monitor), layout);
        Needed = Math.Max(Needed, demand.Host);

        if (!Fits(demand with { Host = demand.Host - OverheadSlackBytes }))
        {
            throw Refusal($"Each tile begun in {folder}", demand, ", or delete that folder to start again with smaller tiles");
        }
    }

    private bool FitsGenerously()
    {
        long bytes = Generous;
        if (bytes > DeviceLimit)
        {
            return false;
        }

        bool isTrifle = bytes <= TrifleBytes && run.Budget.Given is null;
        return isTrifle || bytes + Environment.WorkingSet + 2 * PageBytes <= Limit;
    }

    private long MeasureOverhead()
    {
        long process = MemoryBudget.Overhead(backend);
        long page = run.Illustrates ? PageBytes : 0;
        long threads = backend is CpuBackend cpu ? cpu.Workers.Count * ThreadBytes : 0;
        long readAhead = run.ReadsAhead ? 2 * run.ReadAheadBytes : 0;
        return process + outputBytes + page + threads + readAhead;
    }

    private void CheckTrials(Scene scene, Recipe trial, InputImages[] crops, RunMonitor monitor)
    {
        Shape crop = crops[0].Shape;
        Shape grid = trial.GridFor(crop);
        long sampled = Math.Min(scene.Shape.Count * scene.Frames, Scene.MostCrops * Tuner.PixelsOfCrop(scene, trial.Options));
        long host = (Inputs * sampled + CopiesOfCrop * crop.Count) * sizeof(float);

        // With no prior, the crops are iterated side by side.
        int together = trial.Prior == Prior.None ? crops.Length : 1;
        if (Fits(On(host, together * grid.Count * GenerousBytes, grid)) && trial.Options.Solver.Memory is null)
        {
            return;
        }

        Recipe weighted = trial.Prior == Prior.None ? trial : trial.WithWeight(1);
        Footprint footprint = Footprint.OfRestoring(weighted, scene, inspects: false, backend, monitor);
        Demand demand = On(host, together * footprint.InTrial().Bytes(grid), grid);
        choosingBytes = Math.Max(choosingBytes, demand.Host);
        if (!Fits(demand))
        {
            // The amount named should also carry the user past the tiles.
            string otherCure = $", or give {(trial.Prior == Prior.None ? "--iterations" : "--weight")} so that there is no search";
            throw demand.Host > Limit
                ? TooLittle($"Choosing the settings for {dataset.Path} and restoring it", trial, footprint, scene.Shape, otherCure)
                : Refusal($"Choosing the settings for {dataset.Path}", demand, otherCure);
        }
    }

    /// <summary>Names the amount for tiles with no seams, and the bare least if that is much less.</summary>
    private InvalidInputException TooLittle(string work, Recipe recipe, Footprint footprint, Shape image, string otherCure = "")
    {
        Demand ample = Least(recipe, footprint, image, Halos.Ample(recipe));
        Demand lean = Least(recipe, footprint, image, Halos.Lean(recipe));
        if (lean.Host <= Limit)
        {
            return Refusal(work, lean, otherCure);
        }

        bool isMuchLess = lean.Host < MuchLessShare * ample.Host;
        string bareLeast = isMuchLess ? $" ({ByteSize.Spell(lean.Host)} would do, but slowly and perhaps with seams)" : "";
        return Refusal(work, ample, bareLeast + otherCure);
    }

    private Demand Least(Recipe recipe, Footprint footprint, Shape image, Shape halo) =>
        new[] { new TilePlanner(recipe, image, halo).Finest, TileLayout.Whole(image) }
            .Select(layout => DemandOf(recipe, footprint, layout))
            .MinBy(demand => demand.Host);

    private Demand DemandOf(Recipe recipe, Footprint footprint, TileLayout layout) =>
        DemandOf(recipe, footprint, layout.Window, layout.IsWhole ? recipe.GridFor(layout.Window) : layout.Grid, layout.IsWhole);

    private Demand DemandOf(Recipe recipe, Footprint footprint, Shape window, Shape grid, bool isWhole)
    {
        long host = HostArrays(recipe, isWhole) * window.Count * sizeof(float);
        long patches = recipe.Prior == Prior.Collaborative ? PatchArrays * sizeof(float) : 0;
        Demand demand = On(host + patches * window.Count, footprint.Bytes(grid), grid);
        if (BlockSolver.LayoutFor(recipe, window) is { } blocks)
        {
            // Each core holds one block, and leaves a few of its copies for the collector.
            long cores = BlockSolver.CountAtOnce(blocks, backend);
            long blockBytes = cores * (patches + BlockArrays * sizeof(float)) * blocks.Window.Count;
            demand = On(host + blockBytes, cores * footprint.Bytes(blocks.Grid), grid);
        }

        return demand with { Host = Math.Max(demand.Host, choosingBytes) };
    }

    /// <summary>How many arrays of a window's size the host holds at once.</summary>
    private int HostArrays(Recipe recipe, bool isWhole)
    {
        // The inputs, a working copy of each, and the result; then the next inputs and the last result, which are on their way.
        int working = 2 * Inputs + 1;
        int underWay = isWhole && dataset.Volumes == 1 ? 0 : Inputs + 2;
        if (isWhole)
        {
            int reference = run.Reference is null ? 0 : 1;
            int residual = run.Illustrates ? 1 : 0;
            return working + underWay + reference + residual;
        }

        int sharedStart = recipe.Scheme.NeedsSharedStart(recipe) ? 2 : 0;

        // A window that takes in the opposite edge is read in pieces, and so held twice.
        bool mayWrap = recipe.Prior != Prior.None || recipe.Options.Boundary == Boundary.Periodic;
        return working + underWay + sharedStart + (mayWrap ? Inputs : 0);
    }

    // Only CUDA is sure to have memory of its own: an OpenCL device may be the processor or part of it.
    private Demand On(long host, long device, Shape grid) =>
        new(Overhead + host + (backend.Name == "cuda" ? 0 : device), device, grid.Count);

    private bool Fits(Demand demand) => demand.Host <= Limit && demand.Device <= DeviceLimit && demand.Cells <= MostCells;

    private InvalidInputException Refusal(string work, Demand demand, string otherCure = "")
    {
        if (demand.Host > Limit)
        {
            return run.Budget.Refusal(work, demand.Host, Limit, otherCure);
        }

        if (demand.Cells > MostCells)
        {
            return new($"{work} needs a grid of {demand.Cells} pixels, and {MostCells} is the most. Crop the PSF{otherCure}.");
        }

        return new($"{work} needs {ByteSize.Spell(demand.Device)} of memory on {backend.Device}, which can spare {ByteSize.Spell(DeviceLimit)}. Use --backend cpu{otherCure}.");
    }

    private readonly record struct Demand(long Host, long Device, long Cells);
}
