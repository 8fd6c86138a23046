namespace Restore.Engine.Imaging.Psfs;

/// <summary>
/// Takes the noise out of a PSF that was averaged from beads or stars. Faint wings and cones hold much light, and cutting at a
/// threshold would lose it. So each ring keeps its mean, and as much of its detail as stands above the noise.
/// </summary>
internal sealed class Wings
{
    // In deviations of a band's mean, and of a pixel.
    private const double LeastBand = 4, LeastDetail = 4;

    // Light that cannot be told from nothing is faint, but far out it would weigh in the PSF's width.
    private const double FaintestShare = 1e-6;

    // The band that is judged reaches from a ring to this multiple of its radius.
    private const double BandRatio = 1.4;

    private readonly Volume psf, variance;
    private readonly float[] radii;
    private readonly int rings;
    private readonly double faintest;

    private Wings(Volume psf, Volume variance)
    {
        this.psf = psf;
        this.variance = variance;
        radii = Radii(psf.Crop(new(psf.Shape.Depth / 2, 0, 0, psf.Shape with { Depth = 1 })));
        rings = (int)radii.Max() + 2;
        faintest = FaintestShare * PsfGrid.Peak(psf).Value;
    }

    /// <summary>A copy that is not negative.</summary>
    /// <param name="psf">With its peak in the middle.</param>
    /// <param name="variance">Of each of its pixels; infinite where nothing was seen.</param>
    public static Volume Cleaned(Volume psf, Volume variance)
    {
        var wings = new Wings(psf, variance);
        var clean = new Volume(psf.Shape);
        int middle = psf.Shape.Depth / 2;
        foreach (int direction in (int[])[1, -1])
        {
            // Light does not come back after a slice that has none.
            int z = direction > 0 ? middle : middle - 1;
            while (z >= 0 && z < psf.Shape.Depth && wings.CleanSlice(z, clean))
            {
                z += direction;
            }
        }

        return clean;
    }

    /// <summary>The distance of each pixel from the middle, along ellipses of the core's shape.</summary>
    private static float[] Radii(Volume slice)
    {
        const double CoreShare = 0.2, PixelVariance = 1 / 12.0;
        (_, int height, int width) = slice.Shape;
        double foot = CoreShare * slice[0, height / 2, width / 2];
        double mass = 0, down = 0, across = 0, mixed = 0;
        for (int i = 0; i < slice.Pixels.Length; i++)
        {
            int y = i / width - height / 2, x = i % width - width / 2;
            double light = Math.Max(0, slice.Pixels[i] - foot);
            mass += light;
            down += light * y * y;
            across += light * x * x;
            mixed += light * y * x;
        }

        down += PixelVariance * mass;
        across += PixelVariance * mass;
        double area = Math.Sqrt(down * across - mixed * mixed);
        float Radius(int y, int x) => (float)Math.Sqrt(area > 0 ? (across * y * y - 2 * mixed * y * x + down * x * x) / area : y * y + x * x);
        return [.. Enumerable.Range(0, slice.Pixels.Length).Select(i => Radius(i / width - height / 2, i % width - width / 2))];
    }

    /// <summary>False if the slice has no light.</summary>
    private bool CleanSlice(int z, Volume clean)
    {
        int start = z * radii.Length;
        double[] weights = new double[rings], sums = new double[rings], counts = new double[rings], scatter = new double[rings];
        for (int i = 0; i < radii.Length; i++)
        {
            int ring = (int)(radii[i] + 0.5);
            weights[ring] += 1 / variance.Pixels[start + i];
            sums[ring] += psf.Pixels[start + i] / variance.Pixels[start + i];
        }

        double[] means = [.. sums.Zip(weights, (sum, weight) => weight > 0 ? sum / weight : 0)];
        double Profile(int i) => double.Lerp(means[(int)radii[i]], means[(int)radii[i] + 1], radii[i] % 1);
        double Deviations(int i) => (psf.Pixels[start + i] - Profile(i)) / Math.Sqrt(variance.Pixels[start + i]);
        for (int i = 0; i < radii.Length; i++)
        {
            int ring = (int)(radii[i] + 0.5);
            counts[ring] += float.IsFinite(variance.Pixels[start + i]) ? 1 : 0;
            scatter[ring] += Deviations(i) * Deviations(i);
        }

        int end = EndOfLight(weights, sums);
        for (int i = 0; i < radii.Length; i++)
        {
            int ring = (int)(radii[i] + 0.5);
            if (ring < end)
            {
                // Wiener's share, less what chance adds to the scatter.
                double expected = counts[ring] + Math.Sqrt(2 * counts[ring]);
                double share = Math.Abs(Deviations(i)) > LeastDetail ? 1 : Math.Max(0, 1 - expected / scatter[ring]);
                double value = float.IsFinite(variance.Pixels[start + i]) ? double.Lerp(Profile(i), psf.Pixels[start + i], share) : Profile(i);
                clean.Pixels[start + i] = value > faintest ? (float)value : 0;
            }
        }

        return end > 0;
    }

    /// <summary>The ring after the outermost band that has light.</summary>
    private int EndOfLight(double[] weights, double[] sums)
    {
        for (int ring = rings - 1; ring >= 0; ring--)
        {
            Range band = ring..Math.Min(rings, (int)(BandRatio * ring) + 2);
            double weight = weights[band].Sum();
            if (weight > 0 && sums[band].Sum() > LeastBand * Math.Sqrt(weight))
            {
                return band.End.Value;
            }
        }

        return 0;
    }
}
