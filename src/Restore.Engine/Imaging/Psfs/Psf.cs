using Restore.Engine.Imaging.Psfs;
using Restore.Engine.Imaging.Psfs.Beads;
using Restore.Engine.Imaging.Psfs.Microscopes;

namespace Restore.Engine;

/// <summary>
/// Point spread functions. Each sums to 1 and has its centre at index n/2, rounded down, on every axis.
/// Lengths are in pixels. Where a size is optional, the default holds nearly all of the light.
/// </summary>
public static class Psf
{
    /// <summary>A round 2-D Gaussian, out to a radius of ceil(3 sigma).</summary>
    public static Volume Gaussian(double sigma) => Gaussian(0, Positive(sigma, "sigma"), sigma);

    /// <summary>A Gaussian with a sigma for each axis, out to ceil(3 sigma). A sigma of 0 leaves that axis sharp.</summary>
    public static Volume Gaussian(double sigmaZ, double sigmaY, double sigmaX, Shape? size = null)
    {
        if (!(sigmaZ >= 0 && sigmaY >= 0 && sigmaX >= 0))
        {
            throw new InvalidInputException($"The sigmas of a Gaussian PSF must be 0 or more, not {sigmaZ}, {sigmaY}, {sigmaX}.");
        }

        return PsfGrid.Sample(
            size ?? PsfGrid.Around(3 * sigmaZ, 3 * sigmaY, 3 * sigmaX),
            (z, y, x) => Math.Exp(-(Squared(z, sigmaZ) + Squared(y, sigmaY) + Squared(x, sigmaX)) / 2));

        static double Squared(int offset, double sigma) => offset == 0 ? 0 : offset / sigma * (offset / sigma);
    }

    /// <summary>The mean over a box.</summary>
    public static Volume Box(Shape size) => PsfGrid.Sample(size, (_, _, _) => 1);

    /// <summary>Defocus: a disk, in which each pixel weighs as much as is covered of it.</summary>
    public static Volume Disk(double radius)
    {
        double reach = Positive(radius, "radius") - 0.5;
        return PsfGrid.Sample(PsfGrid.Around(0, reach, reach), (_, y, x) => PixelCoverage.OfDisk(radius, y, x));
    }

    /// <summary>Steady motion along a line, at an angle anticlockwise from the x axis with row 0 at the top.</summary>
    public static Volume Motion(double length, double degrees)
    {
        if (!double.IsFinite(degrees))
        {
            throw new InvalidInputException($"The angle of a motion PSF must be a number of degrees, not {degrees}.");
        }

        double half = Positive(length, "length") / 2;
        (double sine, double cosine) = double.SinCosPi(degrees / 180);
        return PsfGrid.Sample(
            PsfGrid.Around(0, half * Math.Abs(sine) - 0.5, half * Math.Abs(cosine) - 0.5),
            (_, y, x) => PixelCoverage.OfLine(half, -sine, cosine, y, x));
    }

    /// <summary>Atmospheric seeing: (1 + (r / alpha)^2)^-beta, with the given full width at half maximum.</summary>
    public static Volume Moffat(double fwhm, double beta, Shape? size = null)
    {
        double alpha = Positive(fwhm, "FWHM") / (2 * Math.Sqrt(Math.Pow(2, 1 / Positive(beta, "beta")) - 1));

        // Out to 99.5% of the light, which a small beta spreads too far to follow.
        double radius = beta > 1 ? Math.Min(alpha * Math.Sqrt(Math.Pow(0.005, 1 / (1 - beta)) - 1), 8 * fwhm) : 8 * fwhm;
        return PsfGrid.Sample(Flat(size, radius), (z, y, x) => z == 0 ? Math.Pow(1 + Math.Pow(double.Hypot(y, x) / alpha, 2), -beta) : 0);
    }

    /// <summary>The diffraction pattern of a round aperture, with its first dark ring at <paramref name="radius"/>.</summary>
    public static Volume Airy(double radius, Shape? size = null)
    {
        double scale = Bessel.FirstZeroOfJ1 / Positive(radius, "radius");
        return PsfGrid.Sample(Flat(size, 8 * radius), (z, y, x) => z == 0 ? Math.Pow(Bessel.Jinc(scale * double.Hypot(y, x)), 2) : 0);
    }

    /// <summary>A widefield microscope, by scalar diffraction. A voxel whose Z is 0 gives the focal plane alone.</summary>
    public static Volume Widefield(Optics optics, VoxelSize voxel, Shape? size = null)
    {
        ArgumentNullException.ThrowIfNull(optics);
        return MicroscopePsf.Widefield(optics, voxel, size ?? MicroscopeSizes.Core(optics, voxel, confocal: false));
    }

    /// <summary>A confocal microscope, with an <paramref name="excitation"/> wavelength in nm and a <paramref name="pinhole"/> diameter in Airy units.</summary>
    public static Volume Confocal(Optics optics, double excitation, double pinhole, VoxelSize voxel, Shape? size = null)
    {
        ArgumentNullException.ThrowIfNull(optics);
        return MicroscopePsf.Confocal(optics, excitation, pinhole, voxel, size ?? MicroscopeSizes.Core(optics, voxel, confocal: true));
    }

    /// <summary>A spinning disk. It is like <see cref="Confocal"/>, with a <paramref name="spacing"/> of the pinholes in their diameters.</summary>
    public static Volume SpinningDisk(Optics optics, double excitation, double pinhole, double spacing, VoxelSize voxel, Shape? size = null)
    {
        ArgumentNullException.ThrowIfNull(optics);
        return MicroscopePsf.SpinningDisk(optics, excitation, pinhole, spacing, voxel, size ?? MicroscopeSizes.Core(optics, voxel, confocal: false));
    }

    /// <summary>A light sheet across the axis, whose <paramref name="thickness"/> is its full width at half maximum in micrometres.</summary>
    public static Volume LightSheet(Optics optics, double thickness, VoxelSize voxel, Shape? size = null)
    {
        ArgumentNullException.ThrowIfNull(optics);
        double nanometres = 1000 * Positive(thickness, "thickness");
        return MicroscopePsf.LightSheet(optics, nanometres, voxel, size ?? MicroscopeSizes.OfSheet(optics, nanometres, voxel));
    }

    /// <summary>The mean of an image's good beads or stars, without the background, centred and cropped. Doubts go to <paramref name="warn"/>.</summary>
    public static Volume FromBead(Volume image, Action<string>? warn = null)
    {
        ArgumentNullException.ThrowIfNull(image);
        return BeadImage.Distil(image, saturation: null, warn ?? (_ => { })).Psf;
    }

    /// <summary>What <see cref="FromBead"/> gave, without the blur that beads of a <paramref name="diameter"/> in nm add to it.</summary>
    public static Volume WithoutBead(Volume psf, double diameter, VoxelSize voxel)
    {
        ArgumentNullException.ThrowIfNull(psf);
        return BeadImage.WithoutDiameter(psf, diameter, voxel);
    }

    private static Shape Flat(Shape? size, double radius) => size ?? PsfGrid.Around(0, radius, radius);

    private static double Positive(double value, string name) =>
        value > 0 && double.IsFinite(value) ? value : throw new InvalidInputException($"The {name} of a PSF must be above 0, not {value}.");
}
