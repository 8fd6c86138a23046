using Restore.Engine.Imaging.Tiling;

namespace Restore.App.Restoring.Budget;

/// <summary>The best way to cut a volume within some limits.</summary>
/// <param name="Layout">The tiles, or the whole volume.</param>
/// <param name="Cells">Those of all their grids: a measure of the work.</param>
/// <param name="MayShowSeams">Whether their halos are thinner than they should be.</param>
internal sealed record LayoutChoice(TileLayout Layout, double Cells, bool MayShowSeams)
{
    // More blocks than this are not made tiles, since each is a file and a narrow read.
    private const int MostBlockTiles = 400;

    // A card so small that its halos multiply the work by more is unlikely to be that much quicker than the CPU.
    private const double MostWaste = 3;

    /// <summary>The whole volume if it fits and is not to be shared, otherwise the cheapest tiles, and null if none fits.</summary>
    public static LayoutChoice? Find(LayoutDemands demands, Shape image, int shares, Func<Demand, bool> fits)
    {
        TileLayout? IfItFits(TileLayout candidate) => fits(demands.Of(candidate)) ? candidate : null;
        TileLayout? Cheapest(Shape halo) =>
            new TilePlanner(demands.Recipe, image, halo).Cheapest((window, grid) => fits(demands.Of(window, grid, isWhole: false)), shares);

        TileLayout? whole = IfItFits(TileLayout.Whole(image));
        TileLayout? seamless = shares == 1 ? whole : null;

        // Tiles that are the blocks of the whole picture give its very pixels.
        if (BlockSolver.LayoutFor(demands.Recipe, image) is { Count: <= MostBlockTiles } blocks && blocks.Count >= shares)
        {
            seamless ??= IfItFits(blocks);
        }

        seamless ??= Cheapest(Halos.Ample(demands.Recipe)) ?? whole;
        return (seamless ?? Cheapest(Halos.Lean(demands.Recipe))) is { } layout
            ? new(layout, (double)layout.Count * demands.GridOf(layout).Count, MayShowSeams: seamless is null)
            : null;
    }

    /// <summary>What makes this so much worse than another that the other's backend should do the work; null if nothing does.</summary>
    public string? DrawbackBeside(LayoutChoice other)
    {
        if (MayShowSeams != other.MayShowSeams)
        {
            return MayShowSeams ? "might show seams" : null;
        }

        return Cells > MostWaste * other.Cells ? $"would take {Cells / other.Cells:F0} times the work" : null;
    }
}
