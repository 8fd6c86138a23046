using System.Runtime.CompilerServices;

namespace Restore.Engine.Imaging.Psfs;

/// <summary>
/// Moves a PSF to another grid. The running sum along each axis is interpolated by a monotone cubic
/// and differenced again, which keeps the light, adds little width, and gives no negative value.
/// </summary>
internal static class PsfResampling
{
    private const double SameSize = 0.01;
    private const double GreatestRatio = 20;
    private const float CoreShareOfPeak = 0.1f;

    /// <summary>Keeps the centre. Returns <paramref name="psf"/> itself if the sizes agree within 1% on each axis that has both.</summary>
    public static Volume ToVoxel(Volume psf, VoxelSize from, VoxelSize to)
    {
        double[] steps = [from.Z > 0 && to.Z > 0 ? to.Z / from.Z : 1, to.Y / from.Y, to.X / from.X];
        return Stepped(psf, steps, axis => psf.Shape[axis] / 2, "--voxel");
    }

    /// <summary>Onto pixels that are so many of its own high and wide. An even axis may have its centre between two pixels.</summary>
    public static Volume Binned(Volume psf, double down, double across) =>
        Stepped(psf, [1, down, across], axis => CentreOf(psf, axis), "--psf-oversampling");

    /// <summary>A new axis of <paramref name="length"/> pixels, each <paramref name="step"/> old ones wide, whose middle lies at the old index <paramref name="centre"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Volume Along(Volume psf, int axis, int length, double centre, double step)
    {
        Volume result = PsfGrid.Allocate(Shape.From(other => other == axis ? length : psf.Shape[other]));
        int old = psf.Shape[axis];
        int stride = PsfGrid.Stride(psf.Shape, axis);

        // Two zeros pad each end of the line.
        double[] line = new double[old + 4], sums = new double[old + 1];
        for (int index = 0; index < psf.Pixels.Length / old; index++)
        {
            (int outer, int inner) = Math.DivRem(index, stride);
            for (int i = 0; i < old; i++)
            {
                line[i + 2] = psf.Pixels[(outer * old + i) * stride + inner];
                sums[i + 1] = sums[i] + line[i + 2];
            }

            double edge = centre + 0.5 - (length / 2 + 0.5) * step;
            double before = SumUpTo(line, sums, edge);
            for (int i = 0; i < length; i++)
            {
                double after = SumUpTo(line, sums, edge + (i + 1) * step);
                result.Pixels[(outer * length + i) * stride + inner] = (float)Math.Max(after - before, 0);
                before = after;
            }
        }

        return result;
    }

    private static Volume Stepped(Volume psf, double[] steps, Func<int, double> centreOf, string option)
    {
        Volume result = psf;
        for (int axis = 0; axis < 3; axis++)
        {
            int length = psf.Shape[axis];
            if (length == 1 || Math.Abs(steps[axis] - 1) <= SameSize)
            {
                continue;
            }

            if (steps[axis] is not (>= 1 / GreatestRatio and <= GreatestRatio))
            {
                throw new InvalidInputException(
                    $"The PSF's pixels and the image's differ in size by a factor over {GreatestRatio}, "
                    + $"so one is probably in the wrong unit. Correct it, or give {option}.");
            }

            int reach = (int)Math.Ceiling((length / 2 + 0.5) / steps[axis] - 0.5);
            result = Along(result, axis, 2 * reach + 1, centreOf(axis), steps[axis]);
        }

        return result == psf ? psf : PsfGrid.Normalise(result);
    }

    /// <summary>Index n / 2, or the middle of an even axis if the PSF's core is nearer to that.</summary>
    private static double CentreOf(Volume psf, int axis)
    {
        int index = psf.Shape[axis] / 2;
        double core = MeasuredPsf.Centroid(psf, CoreShareOfPeak * PsfGrid.Peak(psf).Value)[axis];
        return psf.Shape[axis] % 2 == 0 && core < index - 0.25 ? index - 0.5 : index;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SumUpTo(double[] line, double[] sums, double edge)
    {
        if (edge <= 0 || edge >= sums.Length - 1)
        {
            return edge <= 0 ? 0 : sums[^1];
        }

        int pixel = (int)edge;
        double t = edge - pixel;
        double ofSlopes = t * (1 - t) * (Density(line, pixel) * (1 - t) - Density(line, pixel + 1) * t);
        return sums[pixel] + line[pixel + 2] * t * t * (3 - 2 * t) + ofSlopes;
    }

    // The density at the left edge of a pixel, to fourth order, held to what keeps the cubic monotone.
    private static double Density(double[] line, int pixel)
    {
        double density = (7 * (line[pixel + 1] + line[pixel + 2]) - line[pixel] - line[pixel + 3]) / 12;
        return Math.Clamp(density, 0, 3 * Math.Min(line[pixel + 1], line[pixel + 2]));
    }
}
