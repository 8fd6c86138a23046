using Restore.Engine.Images;

namespace Restore.Engine.Imaging.Psfs.Beads;

/// <summary>A PSF that was distilled from beads, and how many of the image's objects went into it.</summary>
internal sealed record BeadPsf(Volume Psf, int Averaged, int Objects);

/// <summary>Distils a PSF from an image of beads or stars.</summary>
internal static class BeadImage
{
    // A clump is wider or brighter than the usual bead by more than these.
    private const double MostWidening = 1.2, MostBrightening = 1.6;

    // In half widths.
    private const double LeastFromEdge = 2, LeastFromNeighbour = 4;

    private const double MostElongation = 1.4;
    private const int MostAveraged = 100, NarrowingIterations = 30;

    // A bead that makes more of the PSF's variance leaves too little of the PSF to be recovered.
    private const double MostShareOfVariance = 0.6;

    public static BeadPsf Distil(Volume image, double? saturation, Action<string> warn)
    {
        if (!double.IsFinite(PsfGrid.Sum(image)))
        {
            throw new InvalidInputException(
                "The bead's image has pixels with no data, so it gives no PSF. Crop it to a part without them.");
        }

        (double level, double noise) = Background.MeanOf(image);
        var light = new Volume(image.Shape, Array.ConvertAll(image.Pixels, value => (float)(value - level)));
        BeadSearch.MendHotPixels(light, noise);
        List<Bead> objects = new BeadSearch(light, (float)(saturation - level ?? double.PositiveInfinity)).Find(noise);
        if (objects.Count == 0)
        {
            throw new InvalidInputException(
                "No bead stands out from the background, so the image gives no PSF. Use a brighter bead, several pixels wide.");
        }

        Bead[] chosen = Chosen(objects, image.Shape, warn);
        return new(new BeadMean(light, objects, chosen).Psf(noise), chosen.Length, objects.Count);
    }

    /// <summary>Takes out the blur of a full sphere, whose diameter is in the voxel's unit.</summary>
    public static Volume WithoutDiameter(Volume psf, double diameter, VoxelSize voxel)
    {
        const double VariancePerSquare = 1 / 20.0;
        bool isStack = psf.Shape.Depth > 1;
        if (!(diameter > 0 && voxel.X > 0 && voxel.Y > 0 && (voxel.Z > 0 || !isStack)))
        {
            throw new InvalidInputException("A bead's diameter must be above 0, and needs the voxel size. Add --voxel Z,Y,X in nm.");
        }

        double Variance(double pixel) => VariancePerSquare * Math.Pow(diameter / pixel, 2);
        double across = Variance(Math.Sqrt(voxel.Y * voxel.X));
        if (across > MostShareOfVariance * Math.Pow(Stars.StarShape.CoreSigma(PsfGrid.InFocus(psf)), 2))
        {
            throw new InvalidInputException(
                $"A bead of {diameter} nm is as wide as its image, which then tells little of the PSF. Check the size, or use smaller beads.");
        }

        float[] sideways = GaussianFilter.Taps(across), alongZ = GaussianFilter.Taps(isStack ? Variance(voxel.Z) : 0);
        Volume Blurred(Volume sharp)
        {
            var copy = new Volume(sharp.Shape, [.. sharp.Pixels]);
            GaussianFilter.Apply(copy, sideways);
            GaussianFilter.ApplyAlongZ(copy, alongZ);
            return copy;
        }

        return PsfGrid.Normalise(PsfNarrowing.Without(psf, Blurred, NarrowingIterations));
    }

    /// <summary>The good beads. If there is none, the one with the fewest faults, which are told.</summary>
    private static Bead[] Chosen(List<Bead> objects, Shape frame, Action<string> warn)
    {
        Bead[] whole = objects.Where(bead => !EdgesNear(bead, frame).Any()).ToArray() is [_, ..] inside ? inside : [.. objects];
        double Usual(Func<Bead, double> measure) => whole.Select(measure).Order().ElementAt((whole.Length - 1) / 2);
        double across = Usual(bead => bead.Across), alongZ = Usual(bead => bead.HalfWidths[0]), height = Usual(bead => bead.Height);
        IEnumerable<string> Faults(Bead bead)
        {
            bool IsNear(Bead other) => other != bead && other.DistanceTo(bead.Centre[1], bead.Centre[2]) < LeastFromNeighbour * across;
            bool isClump = bead.Across > MostWidening * across || bead.HalfWidths[0] > MostWidening * alongZ
                || bead.Across > MostElongation * Math.Min(bead.HalfWidths[1], bead.HalfWidths[2])
                || (whole.Length > 2 && bead.Height > MostBrightening * height);
            string?[] faults =
            [
                bead.IsClipped ? "it has saturated pixels, which flatten the peak of a PSF. Use a shorter exposure." : null,
                isClump || objects.Exists(IsNear) ? "a second bright object touches the bead, or it is not round. Use beads that stand alone." : null,
                .. EdgesNear(bead, frame).Select(axis => $"the bead lies near the edge along {"zyx"[axis]}, so part of the PSF is missing."),
            ];
            return faults.OfType<string>();
        }

        Bead[] good = [.. objects.Where(bead => !Faults(bead).Any()).Take(MostAveraged)];
        if (good.Length > 0)
        {
            return good;
        }

        Bead best = objects.MinBy(bead => Faults(bead).Count())!;
        Faults(best).ToList().ForEach(warn);
        return [best];
    }

    private static IEnumerable<int> EdgesNear(Bead bead, Shape frame) => Enumerable.Range(0, 3).Where(axis =>
        frame[axis] > 1 && Math.Min(bead.Centre[axis], frame[axis] - 1 - bead.Centre[axis]) < LeastFromEdge * bead.HalfWidths[axis]);
}
