using Restore.App.Hardware;
using Restore.Engine.Imaging;
using Restore.Engine.Imaging.Tiling;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Solving;

namespace Restore.App.Restoring.Budget;

/// <summary>Keeps the work on one file within the budget and the device, hands it to the CPU, or refuses it with the amount needed.</summary>
/// <param name="run">The budget, and what else the run keeps in memory.</param>
/// <param name="dataset">The input.</param>
/// <param name="outputBytes">What the output's writer holds.</param>
/// <param name="placement">Where the work runs.</param>
internal sealed class MemoryPlanner(RunRequest run, Dataset dataset, long outputBytes, Placement placement)
{
    private const long SpareBytes = 64 * ByteSize.Mega;

    // Work this small is not worth asking the system about.
    private const long TrifleBytes = 256 * ByteSize.Mega;

    // Each trial leaves a few copies of its crop for the collector.
    private const int CopiesOfCrop = 8;

    // The run that chose stored tiles may have measured a little less overhead, under this same limit.
    private const long OverheadSlackBytes = 16 * ByteSize.Mega;

    // A refusal also names the bare least if it is below this share of the ample amount.
    private const double MuchLessShare = 0.8;

    private readonly Backend backend = placement.Backend;
    private readonly MemoryLimits limits = new(run, outputBytes, placement);

    // More than any method takes, without and with a long memory of iterates. Work that fits even so is not measured.
    private readonly Footprint generous = new(run.Request.Options.Solver.Memory is null ? 512 : 8192, BufferBytesPerCell: 64);

    private long choosingBytes;
    private bool? isRoomy;

    /// <summary>Whether the file is so small beside the budget that nothing need be measured or tidied.</summary>
    public bool IsRoomy => isRoomy ??= !placement.RanShort && FitsGenerously();

    /// <summary>The most that any layout so far needs, for the whole process.</summary>
    public long Needed { get; private set; }

    /// <summary>Whether the CPU could go on with every layout so far.</summary>
    public bool SuitsTheCpu { get; private set; } = true;

    public List<string> Warnings { get; } = [];

    /// <summary>Chooses the settings, with trials only if they fit.</summary>
    public Recipe TuneWithinBudget(Scene scene, RestoreOptions options, RunMonitor monitor) =>
        Tuner.Choose(scene, options, backend, monitor, IsRoomy ? null : (trial, crops) => CheckTrials(scene, trial, crops, monitor));

    /// <summary>The whole volume if it fits and is not to be shared, and otherwise the cheapest tiles.</summary>
    public TileLayout Cut(Recipe recipe, Scene scene, int shares, RunMonitor monitor)
    {
        if (IsRoomy && shares == 1)
        {
            return TileLayout.Whole(scene.Shape);
        }

        LayoutDemands demands = DemandsOf(recipe, Footprint.OfRestoring(recipe, scene, backend, monitor));
        limits.ForgetOverhead();
        LayoutChoice choice = LayoutChoice.Find(demands, scene.Shape, shares, limits.Fit)
            ?? throw TooLittle($"Restoring {dataset.Path} in tiles", demands, scene.Shape);
        LayoutChoice? onCpu = placement.HasFallback ? LayoutChoice.Find(demands, scene.Shape, shares, limits.FitWithoutDevice) : null;
        if (onCpu is not null && choice.DrawbackBeside(onCpu) is { } drawback)
        {
            throw new UnsuitedDeviceException($"tiles that fit {backend.Device} {drawback}");
        }

        if (choice.MayShowSeams)
        {
            Demand ample = demands.Least(scene.Shape, Halos.Ample(recipe));
            string cure = ample.Host > limits.Host ? ByteSize.Spell(ample.Host) : "A larger device, or --backend cpu,";
            Warnings.Add($"{dataset.Path}: memory is so short that the tiles overlap less than they should, and seams may show. {cure} would avoid that.");
        }

        Note(demands.Of(choice.Layout));
        return choice.Layout;
    }

    /// <summary>Refuses tiles that another run chose, if they are too large for this one.</summary>
    public void Check(Recipe recipe, Scene scene, TileLayout layout, string folder, RunMonitor monitor)
    {
        Demand demand = DemandsOf(recipe, Footprint.OfRestoring(recipe, scene, backend, monitor)).Of(layout);
        Note(demand);
        Demand lenient = demand with { Host = demand.Host - OverheadSlackBytes };
        if (!limits.Fit(lenient))
        {
            Demand named = lenient.Host > limits.Host ? demand : lenient;
            throw limits.Refusal($"Each tile begun in {folder}", named, ", or delete that folder to start again with smaller tiles");
        }
    }

    private LayoutDemands DemandsOf(Recipe recipe, Footprint footprint) =>
        new(recipe, footprint, run, dataset, backend, limits) { LeastHostBytes = choosingBytes };

    private void Note(Demand demand)
    {
        Needed = Math.Max(Needed, demand.Host);
        SuitsTheCpu &= limits.FitWithoutDevice(demand);
    }

    private bool FitsGenerously()
    {
        long bytes = (long)(dataset.LargestGrid * generous.BytesPerCell) + outputBytes;
        if (bytes > limits.Device || dataset.LargestGrid * generous.BufferBytesPerCell > limits.Buffer)
        {
            return false;
        }

        bool isTrifle = bytes <= TrifleBytes && !run.Budget.IsConfined;
        return isTrifle || bytes + Environment.WorkingSet + SpareBytes <= limits.Host;
    }

    private void CheckTrials(Scene scene, Recipe trial, InputImages[] crops, RunMonitor monitor)
    {
        Shape crop = crops[0].Shape;
        Shape grid = trial.GridFor(crop);
        long sampled = Math.Min(scene.Shape.Count * scene.Frames, Scene.MostCrops * Tuner.PixelsOfCrop(scene, trial.Options));
        long host = (dataset.Inputs * sampled + CopiesOfCrop * crop.Count) * sizeof(float);

        // With no prior, the crops are iterated side by side.
        int together = trial.Prior == Prior.None ? crops.Length : 1;
        if (trial.Options.Solver.Memory is null && limits.Fit(limits.DemandOf(host, generous, grid, together)))
        {
            return;
        }

        Recipe weighted = trial.Prior == Prior.None ? trial : trial.WithWeight(1);
        Footprint footprint = Footprint.OfRestoring(weighted, scene, backend, monitor);
        Demand demand = limits.DemandOf(host, footprint.InTrial(), grid, together);
        choosingBytes = Math.Max(choosingBytes, demand.Host);
        if (!limits.Fit(demand))
        {
            // The amount named should also carry the user past the tiles.
            string otherCure = $", or give {(trial.Prior == Prior.None ? "--iterations" : "--weight")} so that there is no search";
            throw demand.Host > limits.Host
                ? TooLittle($"Choosing the settings for {dataset.Path} and restoring it", DemandsOf(trial, footprint), scene.Shape, otherCure)
                : limits.Refusal($"Choosing the settings for {dataset.Path}", demand, otherCure);
        }
    }

    /// <summary>Names the amount for tiles with no seams, and the bare least if that is much less.</summary>
    private Exception TooLittle(string work, LayoutDemands demands, Shape image, string otherCure = "")
    {
        Demand ample = demands.Least(image, Halos.Ample(demands.Recipe));
        Demand lean = demands.Least(image, Halos.Lean(demands.Recipe));
        if (lean.Host <= limits.Host)
        {
            return limits.Refusal($"Even the smallest tile of {dataset.Path}", lean, otherCure);
        }

        bool isMuchLess = lean.Host < MuchLessShare * ample.Host;
        string bareLeast = isMuchLess ? $" ({ByteSize.Spell(lean.Host)} would do, but slowly and perhaps with seams)" : "";
        return limits.Refusal(work, ample, bareLeast + otherCure);
    }
}
