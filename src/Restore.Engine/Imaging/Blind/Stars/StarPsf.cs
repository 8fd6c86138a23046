using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Imaging.Stars;
using Restore.Engine.Operators;

namespace Restore.Engine.Imaging.Blind.Stars;

/// <summary>Finds the PSF as the mean of a picture's stars.</summary>
internal sealed class StarPsf
{
    private const int LeastStars = 5;

    // Of a star field: its detail is bright, and many of its peaks have one size. The knots of a galaxy are peaks too.
    private const double LeastBrightness = 0.5, LeastShareOfStars = 0.1;

    // One PSF fits them too. Under this width a star's look depends on its place between pixels, which no such fit follows.
    private const double MostMisfit = 0.15, Undersampled = 2, MostMisfitIfUndersampled = 0.4;

    // A PSF that changes by less of its norm is taken as one, which restores several times faster.
    private const double LeastChange = 0.08;
    private const int MostModes = 6;

    // A PSF that is doubtful by more of its norm is made this much narrower.
    private const double MostDoubt = 0.08, Narrowing = 1.1;

    private readonly StarSample sample;
    private readonly StarFit fit;
    private readonly Shape image;

    private StarPsf(PsfSearch search, StarSample sample)
    {
        this.sample = sample;
        fit = new(search, sample);
        image = search.Scene.Shape;
    }

    private bool Fits => fit.Misfit < (sample.Fwhm < Undersampled ? MostMisfitIfUndersampled : MostMisfit);

    public static FoundPsf? IfStarField(PsfSearch search)
    {
        static bool IsStarField(StarSample sample) =>
            sample.Brightness > LeastBrightness && sample.Stars.Length >= Math.Max(LeastStars, LeastShareOfStars * sample.Bright.Length);
        return StarSample.First(search, IsStarField) is { } field && new StarPsf(search, field) is { Fits: true } stars ? stars.Described() : null;
    }

    public static FoundPsf Find(PsfSearch search) => StarSample.First(search, sample => sample.Stars.Length > 0) is { } field
        ? new StarPsf(search, field).Described()
        : throw new InvalidInputException("No star stands out that is whole and not clipped, so the image gives no PSF. Try --psf auto, or give one.");

    private static double Fwhm(Volume psf) => StarShape.FwhmInSigmas * StarShape.CoreSigma(psf);

    private static Volume Magnified(Volume psf, double factor) => PsfResampling.ToVoxel(psf, new(0, factor, factor), new(0, 1, 1));

    private FoundPsf Described()
    {
        string source = fit.Stars.Length == 1 ? "from 1 star" : $"from {fit.Stars.Length} stars";
        if (fit.Surface.Degree > 0 && Grid() is { } varying)
        {
            string widths = $"{Fwhm(varying.Sharpest):F1} to {Fwhm(varying.Widest):F1} pixels wide";
            return new(BlurKind.Stars, varying.InMiddleOf(image), $"{source}; it varies over the field, {widths}") { Varying = varying };
        }

        Volume psf = PsfGrid.Trimmed(At(image.Height / 2.0, image.Width / 2.0));
        bool isWeak = fit.Stars.Length < LeastStars || fit.Misfit >= MostMisfit || Doubt(psf) > MostDoubt;
        psf = Magnified(psf, sample.Binning / (isWeak ? Narrowing : 1));
        string axes = Spot.Measure(psf, psf.Shape.Height / 2, psf.Shape.Width / 2) is { Roundness: < 0.95 and var ratio } ? $", with axes of 1 to {ratio:F2}" : "";
        string warning = "The stars are few, faint or unlike one another, so their PSF was made a tenth narrower, which is the milder error.";
        return new(BlurKind.Stars, psf, $"{source}, {Fwhm(psf):F1} pixels wide{axes}") { Warnings = isWeak ? [warning] : [] };
    }

    /// <summary>The noise in a PSF's core, over its norm.</summary>
    private double Doubt(Volume psf)
    {
        const float CoreShare = 0.1f;
        Volume variance = fit.Surface.Variance;
        float foot = CoreShare * psf.Pixels.Max();
        return Math.Sqrt(psf.Pixels.Count(tap => tap > foot) * variance.Pixels[variance.Pixels.Length / 2]) / PsfGrid.Sharpness(psf);
    }

    /// <summary>Null if the PSF hardly changes.</summary>
    private VaryingPsf? Grid()
    {
        int nodes = 2 * fit.Surface.Degree + 1;
        double[] Places(int length) => [.. Enumerable.Range(0, nodes).Select(node => node * (length - 1.0) / (nodes - 1))];
        double[] rows = Places(image.Height), columns = Places(image.Width);
        Volume[] psfs = [.. rows.SelectMany(row => columns.Select(column => At(row, column)))];

        // The weaker modes are noise.
        var modes = new PsfModes(psfs, most: MostModes);
        double Change(Volume psf) => Math.Sqrt(psf.Pixels.Zip(modes.Mean.Pixels, (a, b) => Math.Pow(a - b, 2)).Sum()) / PsfGrid.Sharpness(psf);
        Volume Kept(int node) => Magnified(new(psfs[0].Shape, Array.ConvertAll(modes.Sum(node).Pixels, tap => Math.Max(tap, 0))), sample.Binning);
        return psfs.Max(Change) < LeastChange ? null : new(rows, columns, [.. Enumerable.Range(0, psfs.Length).Select(Kept)]);
    }

    /// <summary>The PSF at a pixel of the image, in binned pixels and without its noise. It is centred as stars are, so that none moves.</summary>
    private Volume At(double row, double column)
    {
        Volume psf = fit.Surface.At(row / sample.Binning, column / sample.Binning);
        int middle = psf.Shape.Width / 2;
        Volume centred = Spot.Measure(psf, middle, middle) is { } spot ? SubPixel.Shifted(psf, 0, middle - spot.Y, middle - spot.X) : psf;

        // In a crowded field the stars that were too faint to find make a pedestal.
        float pedestal = (float)Background.MeanOf(centred).Level;
        centred = new(centred.Shape, Array.ConvertAll(centred.Pixels, tap => tap - pedestal));
        return PsfGrid.Normalise(Wings.Cleaned(centred, fit.Surface.Variance));
    }
}
