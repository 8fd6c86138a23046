using Restore.Engine.Imaging.Finishing.Details;
using Restore.Kernels.Fourier;
using Restore.Kernels.Patches;

namespace Restore.Engine.Imaging.Tiling;

/// <summary>Cuts a volume into the tiles that cost the least work among those that fit.</summary>
internal sealed class TilePlanner
{
    private const int LeastSide = 32;

    // Reading a row costs about as much as restoring this many pixels, so wide tiles are cheaper than tall ones.
    private const int RowCost = 32;

    // What a margin has beyond the PSF and this much more no longer reaches the frame.
    private const int WidestSpareMargin = 96;

    private const double MostGridGrowth = 1.25;
    private const int WaveletPeriod = 16;

    private readonly Recipe recipe;
    private readonly Shape image;
    private readonly AxisCut[][] choices;

    public TilePlanner(Recipe recipe, Shape image, Shape halo)
    {
        this.recipe = recipe;
        this.image = image;
        choices = [.. Enumerable.Range(0, 3).Select(axis => Cuts(halo[axis], axis).ToArray())];
    }

    /// <summary>The layout with the smallest windows that are worth restoring.</summary>
    public TileLayout Finest => new(choices[0][^1], choices[1][^1], choices[2][^1]);

    /// <summary>Null if none fits.</summary>
    /// <param name="fits">Whether a window on its grid fits in memory.</param>
    /// <param name="shares">How many workers will share the tiles, and so wait for the one with the most.</param>
    public TileLayout? Cheapest(Func<Shape, Shape, bool> fits, int shares = 1)
    {
        (TileLayout? Layout, double Cost) best = (null, double.PositiveInfinity);
        foreach (AxisCut z in choices[0])
        {
            foreach (AxisCut y in choices[1])
            {
                foreach (AxisCut x in choices[2])
                {
                    var grid = new Shape(z.Grid, y.Grid, x.Grid);
                    double count = (double)z.Count * y.Count * x.Count;
                    double cost = Math.Ceiling(count / shares) * grid.Depth * grid.Height * (grid.Width + RowCost);
                    if (cost < best.Cost && count <= int.MaxValue && fits(new(z.Window, y.Window, x.Window), grid))
                    {
                        best = (new(z, y, x), cost);
                    }
                }
            }
        }

        return best.Layout;
    }

    /// <summary>Ever finer cuts, until the halos would be two thirds of the window.</summary>
    private IEnumerable<AxisCut> Cuts(int halo, int axis)
    {
        // Wavelets and patches lie on lattices, which every tile must share with the whole image.
        int alignment = recipe.Prior switch
        {
            Prior.Wavelet => WaveletPeriod,
            Prior.Collaborative => PatchRules.Period(recipe.IsLargePicture),
            Prior.Speckle when axis > 0 => Templates.Period,
            _ => 1,
        };
        int length = image[axis];
        bool wraps = recipe.Options.Boundary == Boundary.Periodic && length > 1;
        bool seesFar = recipe.Prior != Prior.None;
        AxisCut Into(int parts) => OnGrid(AxisCut.Into(parts, length, halo, alignment, wraps, seesFar), alignment, axis);
        AxisCut last = Into(1);
        yield return last;
        for (int parts = 2; parts <= length; parts += 1 + parts / 12)
        {
            AxisCut cut = Into(parts);
            if (cut.Window < last.Window && cut.Step >= Math.Max(halo, axis > 0 ? LeastSide : 1))
            {
                last = cut;
                yield return cut;
            }
        }
    }

    /// <summary>
    /// Near the frame's edge the result depends on the width of the margin past it. So a window is widened
    /// until it lies on a fast grid with just the margin that the whole image would have.
    /// </summary>
    private AxisCut OnGrid(AxisCut cut, int alignment, int axis)
    {
        Shape FrameOf(int length) => Shape.From(other => other == axis ? length : Math.Min(image[other], 2));
        int GridOf(int length) => TileRestorer.Opened(recipe).GridFor(FrameOf(length))[axis];
        int FastLength(int least) => FastSizes.AtLeast(Shape.From(other => other == axis ? least : 2))[axis];
        if (cut.Wraps || cut.Count == 1 || cut.Halo == 0)
        {
            return cut with { Grid = GridOf(cut.Window) };
        }

        int margin = GridOf(cut.Length) - cut.Length;
        int widest = (recipe.Options.Psf?.Shape[axis] ?? 1) + WidestSpareMargin;
        margin -= Math.Max(0, margin - widest) / alignment * alignment;
        int least = FastLength(cut.Window + margin);
        for (int grid = least; grid < least * MostGridGrowth && grid - margin < cut.Length; grid = FastLength(grid + 1))
        {
            int window = grid - margin;
            if ((cut.Length - window) % alignment == 0)
            {
                return cut with { Window = window, Halo = (window - cut.Step) / 2, Grid = grid };
            }
        }

        return cut with { Grid = least };
    }
}
