using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine.Imaging.Tiling;

/// <summary>How far from a cut the result still feels it.</summary>
internal static class Halos
{
    private const double LightLeftOut = 0.005;
    private const int ShortRun = 40;
    private const double LeastPriorSlices = 3;

    // The lines that are sought in speckle carry a cut so many times further than the prior does.
    private const double ReachOfLines = 2;

    /// <summary>Past the PSF's reach, deblurring carries a cut several widths further, and a prior some tens of pixels.</summary>
    public static Shape Ample(Recipe recipe) => Of(recipe, widths: 8, priorPixels: 32);

    /// <summary>For a budget that holds no tile with an ample halo.</summary>
    public static Shape Lean(Recipe recipe) => Of(recipe, widths: 2, priorPixels: 12);

    /// <summary>For the blocks of a picture, where a short run carries a cut less far.</summary>
    public static Shape OfBlocks(Recipe recipe) =>
        recipe.Options.Solver.Iterations > ShortRun ? Ample(recipe) : Of(recipe, widths: 5, priorPixels: 14);

    private static Shape Of(Recipe recipe, double widths, double priorPixels) => Shape.From(axis =>
    {
        (int reach, double width) = (recipe.Options.VaryingPsf?.Widest ?? recipe.Options.Psf) is { } psf ? Extent(psf, axis) : (0, 0);

        // A stack has more neighbours to outvote a cut, and thick slices are tied more loosely still.
        double alongAxis = axis > 0 ? priorPixels : Math.Max(LeastPriorSlices, priorPixels / 2 * Math.Min(1, recipe.ZScale));
        alongAxis *= recipe.Prior == Prior.Speckle && axis > 0 ? ReachOfLines : 1;
        double prior = recipe.Prior == Prior.None ? 0 : alongAxis;

        // Haze makes a PSF wide, but the smooth prior's run is too short to carry a cut many such widths.
        double deblurring = recipe.Prior == Prior.Smooth && axis > 0 ? 0 : widths * width;
        return reach + Resolution.Reach(recipe, axis) + (int)Math.Ceiling(Math.Max(deblurring, prior));
    });

    /// <summary>On one axis, the distance from the centre that holds nearly all the light, and the light's standard deviation.</summary>
    private static (int Reach, double Width) Extent(Volume psf, int axis)
    {
        int length = psf.Shape[axis];
        int stride = PsfGrid.Stride(psf.Shape, axis);
        double[] byDistance = new double[length / 2 + 1];
        double mean = 0, squares = 0;
        for (int i = 0; i < psf.Pixels.Length; i++)
        {
            int offset = i / stride % length - length / 2;
            double light = psf.Pixels[i];
            byDistance[Math.Abs(offset)] += light;
            mean += light * offset;
            squares += light * offset * offset;
        }

        int reach = length / 2;
        double outside = 0;
        while (reach > 0 && outside + byDistance[reach] < LightLeftOut)
        {
            outside += byDistance[reach];
            reach--;
        }

        return (reach, Math.Sqrt(Math.Max(0, squares - mean * mean)));
    }
}
