namespace Restore.Engine.Imaging.Psfs.Microscopes;

/// <summary>Where the objective is focused for the slices of a PSF, in nm. The middle slice is the brightest plane.</summary>
internal sealed class FocalPlanes
{
    private const int Probes = 101, Refinements = 3;

    // The focus lies within these multiples of the depth at which paraxial rays meet.
    private const double NearestFocus = 0.4, FarthestFocus = 1.6;

    private readonly int middle;
    private readonly bool areMirrored;

    public FocalPlanes(Optics optics, int slices, double spacing)
    {
        middle = slices / 2;
        areMirrored = !optics.IsAberrated;
        if (areMirrored)
        {
            Places = [.. Enumerable.Range(0, middle + 1).Select(slice => slice * spacing)];
            return;
        }

        double focus = Brightest(optics);
        Places = [.. Enumerable.Range(-middle, slices).Select(slice => focus + slice * Math.CopySign(spacing, optics.Depth))];
    }

    /// <summary>Without an aberration, those of one half.</summary>
    public double[] Places { get; }

    /// <summary>The index in <see cref="Places"/> of the slice at a distance from the middle.</summary>
    public int IndexOf(int offset) => areMirrored ? Math.Abs(offset) : middle + offset;

    private static double Brightest(Optics optics)
    {
        double paraxial = optics.DepthInSample * optics.RefractiveIndex / optics.SampleIndex!.Value;
        double from = NearestFocus * paraxial - optics.FocalDepth;
        double to = FarthestFocus * paraxial + optics.FocalDepth;
        for (int round = 0; round < Refinements && to - from > optics.FocalDepth / Probes; round++)
        {
            double step = (to - from) / (Probes - 1);
            double[] places = [.. Enumerable.Range(0, Probes).Select(probe => from + probe * step)];
            double best = places.Zip(Diffraction.Profiles(optics, places, reach: 0, dr: 1)).MaxBy(plane => plane.Second[0]).First;
            from = best - step;
            to = best + step;
        }

        return (from + to) / 2;
    }
}
