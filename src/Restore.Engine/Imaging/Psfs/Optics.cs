using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine;

/// <summary>A microscope's objective and the light that it collects.</summary>
/// <param name="NumericalAperture">Below the refractive index.</param>
/// <param name="Wavelength">Of the emitted light in a vacuum, in nanometres.</param>
/// <param name="RefractiveIndex">Of the immersion medium, which the sample is taken to match.</param>
public sealed record Optics(double NumericalAperture, double Wavelength, double RefractiveIndex)
{
    /// <summary>The radius of the first dark ring in focus.</summary>
    internal double AiryRadius => Bessel.FirstZeroOfJ1 * Wavelength / (2 * Math.PI * NumericalAperture);

    /// <summary>The half angle of the cone of light.</summary>
    internal double Angle => Math.Asin(NumericalAperture / RefractiveIndex);

    /// <summary>The distance along the axis to the first minimum.</summary>
    internal double FocalDepth => Wavelength / (RefractiveIndex * (1 - Math.Cos(Angle)));

    internal Optics Checked()
    {
        if (!(NumericalAperture >= 0.001 && NumericalAperture < RefractiveIndex && RefractiveIndex is >= 1 and <= 5))
        {
            throw new InvalidInputException(
                $"A PSF needs an aperture above 0 and below the refractive index (air 1, water 1.33, oil 1.51), not {NumericalAperture} with {RefractiveIndex}.");
        }

        return Wavelength is >= 100 and <= 20000
            ? this
            : throw new InvalidInputException($"A PSF's wavelength is in nm, from 100 to 20000, such as 520; {Wavelength} is not.");
    }
}
