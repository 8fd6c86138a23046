using System.Runtime.CompilerServices;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Stars;

/// <summary>Tells a field of stars or spots from other pictures, by their detail at the size of the PSF.</summary>
internal sealed class StarCensus
{
    // Fainter detail may be noise.
    private const double LeastDeviations = 5;

    // Points give nearly 1, edges and textures about 0, and dark detail on a light ground less.
    private const double LeastBrightness = 0.6;

    private const double LeastShareInStars = 0.4;

    // In a dim picture of lines, only the knots that noise makes of them pass the bar above, and they look like stars. So the stars
    // must also outweigh all other detail, however faint. Simulated lines reach 1.0 times that, and spots 2 or more.
    private const double LeastOverOtherDetail = 1.25;

    // The mean cube of the detail of noise, in deviations, and a fifth more for an error in the noise's level.
    private const double CubeOfNoise = 1.2 * 2.23;

    // Stronger detail is judged by the shares above.
    private const double MostDeviationsOfOther = 10;

    // The cubes of the detail, of its magnitude, of its bright part, and of the part of that in stars.
    private double signed, all, bright, inStars;

    // The cubes of all detail in deviations, less those of noise: in stars, and elsewhere.
    private double starDetail, otherDetail;

    public StarCensus(Recipe recipe, InputImages[] sample)
    {
        // A search for the widest stars admits the others.
        Volume psf = recipe.Options.VaryingPsf?.Widest ?? recipe.Options.Psf!;
        var shape = new StarShape(psf);
        foreach (InputImages crop in sample)
        {
            var finder = new StarFinder(recipe, shape, crop.Pixels);
            var clipped = new ClippedCores(crop.Pixels, recipe.Options.Saturation, psf, finder);
            IEnumerable<int> Around(Star star, double radius) =>
                StarSites.Disk(star.Y + shape.PeakDown, star.X + shape.PeakAcross, radius, crop.Shape);
            IEnumerable<int> found = finder.Find().SelectMany(star => Around(star, shape.Far));
            IEnumerable<int> inCores = clipped.Cores.SelectMany(core => Around(core.Star, core.Radius + shape.Far));
            var covered = new bool[crop.Shape.Count];
            foreach (int index in found.Concat(inCores))
            {
                covered[index] = true;
            }

            Weigh(finder, covered);
        }
    }

    public bool IsStarField => all > 0
        && signed >= LeastBrightness * all
        && inStars >= LeastShareInStars * bright
        && starDetail >= LeastOverOtherDetail * otherDetail;

    [MethodImpl(Compilation.Hot)]
    private void Weigh(StarFinder finder, bool[] covered)
    {
        Volume filtered = finder.Filtered;
        (_, int height, int width) = filtered.Shape;
        int far = (int)Math.Round(finder.Shape.Far);
        int stride = (int)finder.Shape.Near;
        for (int y = far; y < height - far; y += stride)
        {
            for (int x = far; x < width - far; x += stride)
            {
                float value = filtered[0, y, x];
                double around = (filtered[0, y - far, x] + filtered[0, y + far, x] + filtered[0, y, x - far] + filtered[0, y, x + far]) / 4;
                double detail = value - around;
                bool isInStar = covered[y * width + x];
                Count(Math.Abs(detail) / finder.Deviation((value + around) / 2), isInStar);
                if (Math.Abs(detail) > LeastDeviations * finder.Deviation(Math.Max(value, around)))
                {
                    double cube = detail * detail * detail;
                    signed += cube;
                    all += Math.Abs(cube);
                    bright += Math.Max(cube, 0);
                    inStars += isInStar ? Math.Max(cube, 0) : 0;
                }
            }
        }
    }

    private void Count(double deviations, bool isInStar)
    {
        double counted = isInStar ? deviations : Math.Min(deviations, MostDeviationsOfOther);
        double excess = double.IsFinite(counted) ? counted * counted * counted - CubeOfNoise : 0;
        starDetail += isInStar ? excess : 0;
        otherDetail += isInStar ? 0 : excess;
    }
}
