using Restore.Engine.Imaging.NoiseEstimation;
using Restore.Formats;
using Restore.Formats.Fits;

namespace Restore.App.Psfs;

/// <summary>Works out from two FITS headers how many of a PSF's pixels make one of the image's.</summary>
internal static class PsfSampling
{
    private const double SameSize = 0.01;

    /// <summary>Null if the headers do not say, or if the pixels are the same.</summary>
    public static PlaneScale? Oversampling(ImageDescription psf, ImageDescription? image)
    {
        if (SamplingOf(psf) is not { } own)
        {
            return null;
        }

        // A mosaic keeps the detector's card beside coordinates of its own.
        FitsSampling? wanted = SamplingOf(image);
        PlaneScale? pixel = wanted?.OfCoordinates ?? wanted?.Stated;
        if (own.Stated is { } stated && own.Stated != wanted?.Stated && pixel is not null)
        {
            return Ratio(pixel, stated);
        }

        // A PSF may have been given a copy of the image's header, whose scale is then not its own.
        PlaneScale? byCard = own.Oversampling is { } factor ? Ratio(new(factor, factor), new(1, 1)) : null;
        return own.OfCoordinates is null ? byCard ?? Ratio(pixel, own.Stated) : Ratio(pixel, own.OfCoordinates) ?? byCard;
    }

    public static FitsSampling? SamplingOf(ImageDescription? image) =>
        image?.Metadata.Fits is { } fits ? FitsSampling.Of(new(fits.Cards)) : null;

    private static PlaneScale? Ratio(PlaneScale? image, PlaneScale? psf)
    {
        if (image is not { } wide || psf is not { } narrow)
        {
            return null;
        }

        var ratio = new PlaneScale(NoiseEstimator.Round(wide.Y / narrow.Y), NoiseEstimator.Round(wide.X / narrow.X));
        return Math.Max(Math.Abs(ratio.Y - 1), Math.Abs(ratio.X - 1)) > SameSize ? ratio : null;
    }
}
