using System.Runtime.CompilerServices;
using Restore.Engine.Images;
using Restore.Kernels.Lanes;

namespace Restore.Engine.Imaging.Stars;

/// <summary>The pixel nearest to a point of light, and its height in deviations of the filtered noise.</summary>
internal readonly record struct Star(int Y, int X, double Significance);

/// <summary>Finds the peaks of a picture that stand out in every direction, and are about as narrow as the PSF.</summary>
internal sealed class StarFinder
{
    // Noise alone passes one of these about twice in 100,000 pixels. The second pair is for the faintest stars on an even sky.
    private const double LeastInEveryDirection = 3.9;
    private const double LeastOnAverage = 4.2, LeastInOneDirection = 2.8;

    // A bead on a bright line falls little along it.
    private const double LeastRoundness = 0.3;

    // This admits a star that is a third wider than the PSF, and a faint one whose shape the noise has changed.
    private const double LeastPointedness = 0.8, DeviationsOfShape = 0.5;

    private readonly Recipe recipe;
    private readonly Volume picture;
    private readonly double noisePassed;

    public StarFinder(Recipe recipe, StarShape shape, Volume picture)
    {
        this.recipe = recipe;
        this.picture = picture;
        Shape = shape;
        Filtered = FilteredOverGaps(picture, shape.Taps);
        noisePassed = Math.Min(1, shape.Taps.Sum(tap => tap * tap) * Math.Sqrt(recipe.Noise.CorrelationArea));
    }

    public StarShape Shape { get; }

    public Volume Filtered { get; }

    /// <summary>The filtered noise at a value of the picture.</summary>
    public double Deviation(double value) =>
        noisePassed * Math.Sqrt(Math.Max(recipe.Noise.Variance(value - recipe.Options.Offset), recipe.Noise.Gain * recipe.Noise.Gain / 4));

    [MethodImpl(Compilation.Hot)]
    public List<Star> Find()
    {
        List<Star> stars = [];
        (_, int height, int width) = Filtered.Shape;
        for (int y = 0; y < height; y++)
        {
            ReadOnlySpan<float> row = Filtered.Row(0, y);
            for (int x = 0; x < width; x++)
            {
                // Of two equal neighbours, the later one counts.
                bool topsRow = row[x] >= row[Math.Max(x - 1, 0)] && (x == width - 1 || row[x] > row[x + 1]);
                if (topsRow && Tops(y, x) && Examine(y, x) is { } star)
                {
                    stars.Add(star);
                }
            }
        }

        return stars;
    }

    private static Volume FilteredOverGaps(Volume picture, float[] taps)
    {
        var filtered = new Volume(picture.Shape, [.. picture.Pixels]);
        if (Array.TrueForAll(picture.Pixels, float.IsFinite))
        {
            GaussianFilter.Apply(filtered, taps);
            return filtered;
        }

        var present = new Volume(picture.Shape);
        for (int i = 0; i < present.Pixels.Length; i++)
        {
            bool isThere = float.IsFinite(picture.Pixels[i]);
            present.Pixels[i] = isThere ? 1 : 0;
            filtered.Pixels[i] = isThere ? picture.Pixels[i] : 0;
        }

        GaussianFilter.Apply(filtered, taps);
        GaussianFilter.Apply(present, taps);
        for (int i = 0; i < present.Pixels.Length; i++)
        {
            filtered.Pixels[i] /= present.Pixels[i];
        }

        return filtered;
    }

    private bool Tops(int y, int x)
    {
        (_, int height, int width) = Filtered.Shape;
        float value = Filtered[0, y, x];
        for (int beside = Math.Max(x - 1, 0); beside <= Math.Min(x + 1, width - 1); beside++)
        {
            if ((y > 0 && Filtered[0, y - 1, beside] > value) || (y < height - 1 && Filtered[0, y + 1, beside] >= value))
            {
                return false;
            }
        }

        return true;
    }

    private Star? Examine(int y, int x)
    {
        var far = Falls.At(Filtered, y, x, Shape.Far);
        double deviation = Deviation(Filtered[0, y, x] - far.Mean / 2);
        double significance = far.Least / deviation;
        bool standsOut = significance >= LeastInEveryDirection || (significance >= LeastInOneDirection && far.Mean >= LeastOnAverage * deviation);
        if (!standsOut)
        {
            return null;
        }

        // A clipped core is flat, so only its surroundings can tell.
        double roundness = Falls.Roundness(Filtered, y, x, Shape.Far);
        double leastFall = LeastPointedness * Shape.Pointedness * far.Mean - DeviationsOfShape * deviation;
        bool isStar = picture[0, y, x] >= recipe.Options.Saturation
            ? roundness >= ClippedCores.LeastRoundness
            : roundness >= LeastRoundness && Falls.At(Filtered, y, x, Shape.Near).Mean > leastFall;
        return isStar ? new(y - Shape.PeakDown, x - Shape.PeakAcross, significance) : null;
    }
}
