using Restore.Engine.Functions;
using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Operators;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Stars;

/// <summary>Parts a start into its two layers. Under a bright star the smooth one moves slowly, so it must start at the sky there.</summary>
internal static class FirstLayers
{
    private const int SkyRounds = 3;

    // The sky is a mean under a Moffat profile, whose wings reach out of the brightest star.
    private const double SkyInFwhms = 1.5, SkyBeta = 2, SkyReachInFwhms = 5;

    // A star's site holds about half of its light.
    private const double LightOverSite = 2;

    public static void Make(DataFit fit, PointsAndSmooth layers, Tensor start)
    {
        Observation observed = fit.Observed;
        double least = observed.Likelihood.LeastStart;
        using Loan a = start.Borrow(out Tensor smoothed), b = start.Borrow(out Tensor sky);
        smoothed.Set(start);
        Smoothing.Apply(smoothed, passes: 1, zScale: 1);
        FindSky(fit, smoothed, sky);

        Tensor excess = layers.Smooth;
        excess.Set(1, start, -1, sky);
        default(Clip).Run(excess, excess, least, LaneMath.Huge);
        layers.Points.Fill(observed.Stars!.Pixels, (float)LightOverSite);
        RaiseCores(observed, layers.Points);
        layers.Points.AssignProduct(layers.Points, excess);

        // Twice the stars' light, so that none of it is left where the PSF is off.
        fit.Part.L.Apply(layers.Points, layers.Smooth);
        layers.Smooth.Set(1, smoothed, -2, layers.Smooth);
        default(Clip).Run(layers.Smooth, layers.Smooth, sky, LaneMath.Huge);
    }

    /// <summary>A saturated star starts with the flux that the size of its core implies, which its wings alone would be slow to give it.</summary>
    private static void RaiseCores(Observation observed, Tensor factors)
    {
        (_, int height, int width) = observed.Frame.Size;
        foreach ((Star star, _, double flux) in observed.Stars!.Cores)
        {
            if (star.Y > 0 && star.X > 0 && star.Y < height - 1 && star.X < width - 1)
            {
                // As 1 : 6 : 1 on each axis, which is the spread of a point.
                factors.Fill(new Region(0, star.Y - 1, star.X - 1, new(3, 3)), (float)(flux / 64));
                factors.Fill(new Region(0, star.Y, star.X - 1, new(1, 3)), (float)(flux * 6 / 64));
                factors.Fill(new Region(0, star.Y - 1, star.X, new(3, 1)), (float)(flux * 6 / 64));
                factors.Fill(new Region(0, star.Y, star.X, new(1, 1)), (float)(flux * 36 / 64));
            }
        }
    }

    /// <summary>A harmonic mean, and then means of the pixels that do not stand above the last.</summary>
    private static void FindSky(DataFit fit, Tensor image, Tensor sky)
    {
        Observation observed = fit.Observed;
        double fwhm = StarShape.FwhmInSigmas * observed.Stars!.Shape.Sigma;
        int side = 2 * (int)Math.Ceiling(SkyReachInFwhms * fwhm) + 1;
        var mean = new Blur(Psf.Moffat(SkyInFwhms * fwhm, SkyBeta, new(side, side)));
        using Loan loan = image.Borrow(out Tensor weights);
        new Raise((float)(observed.Likelihood.Deviation / observed.Likelihood.Unit), -1).Run(weights, image, 1);
        for (int round = 0; round <= SkyRounds; round++)
        {
            if (round > 0)
            {
                new WeighAsSky((float)fit.Part.Weight).Run(weights, image, sky, observed.Shift.On(image));
            }

            sky.AssignProduct(weights, image);
            mean.Apply(sky, sky);
            mean.Apply(weights, weights);
            new Divide(0).Run(sky, sky, weights);
            default(Clip).Run(sky, sky, observed.Likelihood.LeastStart, LaneMath.Huge);
        }
    }
}
