using Restore.Engine.Imaging.Maps;

namespace Restore.Engine.Imaging.Camera.Spikes;

/// <summary>What a sample says about hot pixels.</summary>
/// <param name="Removal">Which are left out.</param>
/// <param name="Rule">Finds those; null for none.</param>
/// <param name="LeavesSome">Whether there seem to be some that cannot be told from real spots.</param>
internal sealed record HotPixelVerdict(HotPixelRemoval Removal, HotPixelRule? Rule, bool LeavesSome)
{
    // The share of spikes that may have a halo by chance. With no PSF to trust, fewer are enough for doubt.
    private const double ChanceUnderPsf = 0.03, ChanceWithNoPsf = 0.005;

    // Compression and sharpening leave specks in a colour picture, and take out the noise to measure them by.
    // So its thresholds are higher until hot pixels have proved common, as is its least noise over its range of levels.
    private const double CautionInColour = 3, LeastNoise = 1e-3, LeastNoiseInColour = 1e-2;

    private const int PixelsPerCommonSpike = 10_000, LeastCommonSpikes = 10;

    public static HotPixelVerdict None { get; } = new(HotPixelRemoval.None, null, LeavesSome: false);

    /// <param name="images">The sample.</param>
    /// <param name="psf">What a real spot looks like, if that is known.</param>
    /// <param name="asked">Null to choose.</param>
    /// <param name="isColour">Whether the images are a colour picture's.</param>
    public static HotPixelVerdict On(InputImages[] images, Volume? psf, HotPixelRemoval? asked, bool isColour = false)
    {
        Volume[] pixels = Array.ConvertAll(images, image => image.Pixels);
        if (asked == HotPixelRemoval.None || Scatter.Of(pixels, isColour ? LeastNoiseInColour : LeastNoise) is not { } scatter)
        {
            return None;
        }

        double variance = images[0].Variance is null ? 1 : MapScales.Measure(images).Variance;
        var likely = new HotPixelRule(scatter, SpillLimits.Of(psf))
        {
            TypicalVariance = variance,
            Caution = isColour ? CautionInColour : 1,
        };
        var census = new SpikeCensus(likely, images);
        bool hasSpots = census.HoldsSpots(psf is null ? ChanceWithNoPsf : ChanceUnderPsf);
        long count = images.Sum(image => image.Shape.Count);
        bool areCommon = census.Count >= Math.Max(LeastCommonSpikes, count / PixelsPerCommonSpike);
        HotPixelRule thorough = areCommon && !hasSpots ? likely with { AreCommon = true, Caution = 1 } : likely;
        HotPixelRemoval removal = asked ?? (psf is null ? WithNoPsf(census, hasSpots, thorough, images) : UnderPsf(hasSpots));
        HotPixelRule? rule = removal switch
        {
            HotPixelRemoval.Likely => thorough,
            HotPixelRemoval.Certain => likely with { Limits = likely.Limits.AtMost(SpillLimits.OfSharpestSpot) },
            _ => null,
        };
        bool leavesSome = removal == HotPixelRemoval.Likely ? HidesAmongSpots(likely, images) : ShowsHotPixels(census, hasSpots);
        return new(removal, rule, leavesSome);
    }

    private static HotPixelRemoval UnderPsf(bool hasSpots) => hasSpots ? HotPixelRemoval.Certain : HotPixelRemoval.Likely;

    /// <summary>Only the rest of the scene can say that its optics blur.</summary>
    private static HotPixelRemoval WithNoPsf(SpikeCensus census, bool hasSpots, HotPixelRule likely, InputImages[] images)
    {
        bool areHot = census.AreHot && !hasSpots;
        if ((!areHot && census.Certain == 0) || census.AreCrowded
            || !Softness.IsSoft(Array.ConvertAll(images, image => likely.Find(image).Mended)))
        {
            return HotPixelRemoval.None;
        }

        return areHot ? HotPixelRemoval.Likely : HotPixelRemoval.Certain;
    }

    private static bool ShowsHotPixels(SpikeCensus census, bool hasSpots) =>
        (census.Certain > 0 && !census.AreCrowded) || (census.SeemHot && !hasSpots);

    /// <summary>Under a PSF about as narrow as a pixel, faint hot pixels pass for spots.</summary>
    private static bool HidesAmongSpots(HotPixelRule rule, InputImages[] images)
    {
        bool isNarrow = Math.Max(rule.Limits.Spill, rule.Limits.WidestSpill) < SpillLimits.OfWideSpot.Spill / 2;
        return isNarrow && new SpikeCensus(rule with { Limits = SpillLimits.OfWideSpot }, images).AreHot;
    }
}
