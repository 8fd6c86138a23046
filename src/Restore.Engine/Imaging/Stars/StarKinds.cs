namespace Restore.Engine.Imaging.Stars;

/// <summary>
/// The widths of star in a picture. Under a varying PSF a star in a corner would pass for a galaxy in the middle,
/// so a few of the PSFs are sought, each where it is the nearest.
/// </summary>
internal sealed class StarKinds
{
    // Stars within the root of this of a width are found with it.
    private const double RatioOfWidths = 1.25;

    private readonly VaryingPsf? varying;
    private readonly Shape origin;
    private readonly double[] sigmas = [];
    private readonly List<(Volume Psf, StarShape Shape)> kinds = [];

    /// <param name="options">With a PSF.</param>
    /// <param name="origin">Where the picture lies in its image.</param>
    public StarKinds(RestoreOptions options, Shape origin)
    {
        varying = options.VaryingPsf;
        this.origin = origin;
        if (varying is null)
        {
            kinds.Add((options.Psf!, new(options.Psf!)));
            return;
        }

        sigmas = [.. varying.Psfs.Select(StarShape.CoreSigma)];
        foreach ((double sigma, Volume psf) in sigmas.Zip(varying.Psfs).OrderBy(node => node.First))
        {
            if (kinds.Count == 0 || sigma >= RatioOfWidths * kinds[^1].Shape.Sigma)
            {
                kinds.Add((psf, new(psf)));
            }
        }
    }

    /// <summary>From the narrowest.</summary>
    public IReadOnlyList<(Volume Psf, StarShape Shape)> All => kinds;

    public StarShape At(int y, int x)
    {
        if (kinds.Count == 1)
        {
            return kinds[0].Shape;
        }

        double sigma = varying!.Around(origin.Height + y, origin.Width + x).Sum(near => near.Share * sigmas[near.Node]);
        return kinds.MinBy(kind => Math.Abs(Math.Log(kind.Shape.Sigma / sigma))).Shape;
    }
}
