namespace Restore.Engine.Imaging.Psfs;

/// <summary>Checks a PSF that was given as pixels, centres it and scales it to sum to 1.</summary>
internal static class MeasuredPsf
{
    // Noise around a subtracted background stays below this share of the peak; the lobe of a filter does not.
    private const double DeepestNoise = 0.1;

    private const double PedestalShare = 0.2;
    private const double HighestPedestalOverPeak = 0.5;
    private const int MostPixelsWithoutPedestal = 49;

    // Less than this is the rounding of whatever computed the PSF.
    private const double RoundingShare = 1e-6;

    private const float CoreShareOfPeak = 0.1f;

    // In pixels.
    private const double MostCoreToPeak = 2, MostCoreToMiddle = 0.75;

    /// <summary>Leaves <paramref name="measured"/> as it is.</summary>
    public static Volume Prepare(Volume measured, PsfCentre centre, Action<string> warn)
    {
        Volume psf = WithoutNegatives(measured, warn);
        WarnOfPedestal(psf, warn);
        if (centre == PsfCentre.Middle)
        {
            WarnIfOffCentre(psf, warn);
            return psf;
        }

        // Padding moves the centre to the middle and loses no light.
        int[] index = centre == PsfCentre.Peak ? PeakIndex(psf) : Nearest(Centroid(psf, 0));
        Shape size = Shape.From(axis => 2 * Math.Max(index[axis], psf.Shape[axis] - 1 - index[axis]) + 1);
        return PsfGrid.Reframe(psf, size, index);
    }

    /// <summary>The centre of mass of the pixels that reach <paramref name="threshold"/>.</summary>
    public static double[] Centroid(Volume psf, float threshold)
    {
        double mass = 0, momentZ = 0, momentY = 0, momentX = 0;
        for (int z = 0; z < psf.Shape.Depth; z++)
        {
            for (int y = 0; y < psf.Shape.Height; y++)
            {
                Span<float> row = psf.Row(z, y);
                for (int x = 0; x < row.Length; x++)
                {
                    double value = row[x] >= threshold ? row[x] : 0;
                    mass += value;
                    momentZ += value * z;
                    momentY += value * y;
                    momentX += value * x;
                }
            }
        }

        return [momentZ / mass, momentY / mass, momentX / mass];
    }

    /// <summary>The brightest pixel, or the middle of a flat or saturated top.</summary>
    public static int[] PeakIndex(Volume psf)
    {
        (float peak, int[] first) = PsfGrid.Peak(psf);
        int[] middle = Nearest(Centroid(psf, peak));
        return psf[middle[0], middle[1], middle[2]] == peak ? middle : first;
    }

    // Halves round up, as n/2 does for a symmetric PSF of even size.
    private static int[] Nearest(double[] point) => [(int)(point[0] + 0.5001), (int)(point[1] + 0.5001), (int)(point[2] + 0.5001)];

    private static Volume WithoutNegatives(Volume measured, Action<string> warn)
    {
        var psf = new Volume(measured.Shape, (float[])measured.Pixels.Clone());
        double sum = PsfGrid.Sum(psf);
        if (!double.IsFinite(sum))
        {
            throw new InvalidInputException("The PSF has pixels with no data (NaN or infinity). Set them to 0.");
        }

        PsfGrid.Normalise(psf);
        float least = 0;
        double removed = 0;
        foreach (ref float value in psf.Pixels.AsSpan())
        {
            if (value < 0)
            {
                least = Math.Min(least, value);
                removed -= value;
                value = 0;
            }
        }

        if (least == 0)
        {
            return psf;
        }

        double depth = -least / PsfGrid.Peak(psf).Value;
        if (depth > DeepestNoise)
        {
            throw new InvalidInputException(
                $"The PSF has negative values down to {100 * depth:F0}% of its peak, which no blur has. "
                + "If they are noise, clean it with restore psf --from-bead.");
        }

        if (removed > RoundingShare)
        {
            warn($"the PSF's negative values, {100 * removed:G2}% of its sum, were set to 0.");
        }

        return PsfGrid.Normalise(psf);
    }

    // A pedestal is a floor under the whole frame, far below the peak, that still holds much of the light.
    private static void WarnOfPedestal(Volume psf, Action<string> warn)
    {
        // Out of focus, a widefield PSF has light of its own at the border.
        double floor = Background.Of(PsfGrid.InFocus(psf)).Level;
        double share = floor * psf.Shape.Count;
        bool isPedestal = share > PedestalShare && floor < HighestPedestalOverPeak * PsfGrid.Peak(psf).Value;
        if (isPedestal && psf.Shape.Count > MostPixelsWithoutPedestal)
        {
            warn($"the PSF has a pedestal: a flat background holds about {100 * Math.Min(share, 1):F0}% of its sum. "
                + "Remove it with restore psf --from-bead.");
        }
    }

    // Camera shake has its peak anywhere and an aberrated PSF its centroid, so the two must agree and both be off.
    private static void WarnIfOffCentre(Volume psf, Action<string> warn)
    {
        int[] middle = PsfGrid.Middle(psf.Shape);
        int[] peak = PeakIndex(psf);
        double[] core = Centroid(psf, CoreShareOfPeak * psf[peak[0], peak[1], peak[2]]);
        bool agree = double.Hypot(core[1] - peak[1], core[2] - peak[2]) < MostCoreToPeak;
        for (int axis = 0; axis < 3 && agree; axis++)
        {
            if (peak[axis] != middle[axis] && Math.Abs(core[axis] - middle[axis]) > MostCoreToMiddle)
            {
                int from = 3 - psf.Shape.Rank;
                string peakAt = string.Join(", ", peak[from..]);
                string middleAt = string.Join(", ", middle[from..]);
                warn($"the PSF looks off centre: its peak is at ({peakAt}) and its middle at ({middleAt}), "
                    + "so the result will be shifted. If that is not meant, add --psf-centre peak or centroid.");
                return;
            }
        }
    }
}
