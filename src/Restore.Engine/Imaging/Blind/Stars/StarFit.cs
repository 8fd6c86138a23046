using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Imaging.Stars;

namespace Restore.Engine.Imaging.Blind.Stars;

/// <summary>
/// Fits every peak with the PSF, and the PSF with the good stars, in turn. So a star's neighbours are off its image before it is averaged,
/// as in Stetson, "DAOPHOT: a computer program for crowded-field stellar photometry".
/// </summary>
internal sealed class StarFit
{
    private const int Rounds = 5, MostAveraged = 400, Cells = 4;
    private const double ReachInFwhms = 4, CoreInFwhms = 1.3, LeastCore = 2.5, FirstBeta = 3;
    private const int LeastReach = 7, MostReach = 48;

    // A good star misses by no more than so many times the usual, and has no more than this of its core from neighbours.
    private const double MostMisfitRatio = 2.5, LeastAllowedMisfit = 0.03, MostBlending = 0.2;

    private readonly Shape field;

    /// <param name="search">For the progress.</param>
    /// <param name="sample">With at least one star. Its patches lose their peaks.</param>
    public StarFit(PsfSearch search, StarSample sample)
    {
        field = sample.Field;
        Source[] peaks = sample.Peaks, bright = sample.Bright, stars = sample.Stars;
        double fwhm = sample.Fwhm;
        double widest = StarShape.FwhmInSigmas * stars.Select(star => star.Spot!.Value.Sigma).Order().ElementAt(9 * stars.Length / 10);
        double core = Math.Max(LeastCore, CoreInFwhms * fwhm);
        int reach = Math.Clamp((int)Math.Ceiling(ReachInFwhms * widest), LeastReach, MostReach);
        Volume first = Psf.Moffat(fwhm, FirstBeta, PsfGrid.Around(0, reach, reach));
        Func<double, double, Volume> psfAt = (_, _) => first;
        Stars = Spread(stars);
        Surface = null!;
        for (int round = 0; round < Rounds; round++)
        {
            search.Report(round, Rounds);
            Array.ForEach(peaks, peak => peak.Fit(psfAt(peak.Y, peak.X), core));
            Array.ForEach(bright, peak => peak.Judge(core));
            Misfit = Stars.Select(star => star.Misfit).Order().ElementAt(Stars.Length / 2);

            // Where the PSF varies, the sizes have left out stars that it now fits.
            Source[] good = [.. (round > 1 && Surface.Degree > 0 ? bright : stars).Where(star => star.Flux > 0 && (round == 0 || IsGood(star)))];
            Stars = good.Length > 0 ? Spread(good) : Stars;
            StarImage[] images = Array.ConvertAll(Stars, star => star.Seen(psfAt(star.Y, star.X)));
            Surface = new(images, first.Shape, new(field, PsfSurface.BestDegree(images, first.Shape, field, core)));
            psfAt = Surface.At;
        }
    }

    public PsfSurface Surface { get; }

    /// <summary>Those that were averaged.</summary>
    public Source[] Stars { get; }

    /// <summary>Their median <see cref="Source.Misfit"/>.</summary>
    public double Misfit { get; }

    private bool IsGood(Source star) =>
        star.Blending < MostBlending && star.Misfit < Math.Max(MostMisfitRatio * Misfit, LeastAllowedMisfit) + star.Doubt;

    /// <summary>The brightest of each part of the field.</summary>
    private Source[] Spread(Source[] stars) =>
    [
        .. stars.GroupBy(star => ((int)(Cells * star.Y / field.Height), (int)(Cells * star.X / field.Width)))
            .SelectMany(cell => cell.Index())
            .OrderBy(ranked => ranked.Index)
            .Take(MostAveraged)
            .Select(ranked => ranked.Item),
    ];
}
