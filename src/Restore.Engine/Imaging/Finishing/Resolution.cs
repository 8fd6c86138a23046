using Restore.Engine.Images;
using Restore.Engine.Imaging.Stars;

namespace Restore.Engine.Imaging.Finishing;

/// <summary>Widens the points of a result to a round Gaussian, as the restoring beam of a radio image does.</summary>
internal static class Resolution
{
    /// <summary>A narrower Gaussian has no shape on the grid.</summary>
    public const double LeastFwhm = 1.2, MostFwhm = 200;

    public static void Apply(Recipe recipe, Volume result)
    {
        if (recipe.Options.Resolution is null)
        {
            return;
        }

        GaussianFilter.Apply(result, TapsAlong(recipe, axis: 1));
        if (result.Shape.Depth > 1)
        {
            GaussianFilter.ApplyAlongZ(result, TapsAlong(recipe, axis: 0));
        }
    }

    /// <summary>How many pixels further a cut is felt for it.</summary>
    public static int Reach(Recipe recipe, int axis) => TapsAlong(recipe, axis).Length / 2;

    private static float[] TapsAlong(Recipe recipe, int axis)
    {
        if (recipe.Options is not { Resolution: { } fwhm, Psf: { } psf } || (axis == 0 && psf.Shape.Depth == 1))
        {
            return [1];
        }

        double sigma = fwhm / StarShape.FwhmInSigmas * (axis == 0 ? recipe.ZScale : 1);
        double kept = recipe.Prior == Prior.Stars ? StarShape.PointVariance(psf) : 0;
        return GaussianFilter.Taps(sigma * sigma - kept);
    }
}
