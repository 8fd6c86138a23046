using System.Numerics;
using Restore.Engine.Imaging.Psfs;

namespace Restore.Engine;

/// <summary>A microscope's objective and the light that it collects.</summary>
/// <param name="NumericalAperture">Below the refractive index.</param>
/// <param name="Wavelength">Of the emitted light in a vacuum, in nanometres.</param>
/// <param name="RefractiveIndex">Of the immersion medium.</param>
public sealed record Optics(double NumericalAperture, double Wavelength, double RefractiveIndex)
{
    private const double NanometresPerMicrometre = 1000, MostDepth = 1000;

    /// <summary>The sample's refractive index. Null if it matches the immersion medium.</summary>
    public double? SampleIndex { get; init; }

    /// <summary>How far under the coverslip the point lies, in micrometres. It is negative if the slices run toward the coverslip.</summary>
    public double Depth { get; init; }

    internal bool IsAberrated => Depth != 0 && SampleIndex is { } index && index != RefractiveIndex;

    /// <summary>The depth in nm, whichever way the slices run.</summary>
    internal double DepthInSample => NanometresPerMicrometre * Math.Abs(Depth);

    /// <summary>About how much further the aberration draws the light along the axis, in nm.</summary>
    internal double Smear => IsAberrated ? DepthInSample * Math.Abs(RefractiveIndex / SampleIndex!.Value - 1) : 0;

    /// <summary>The radius of the first dark ring in focus.</summary>
    internal double AiryRadius => Bessel.FirstZeroOfJ1 * Wavelength / (2 * Math.PI * NumericalAperture);

    /// <summary>The half angle of the cone of light.</summary>
    internal double Angle => Math.Asin(NumericalAperture / RefractiveIndex);

    /// <summary>The distance along the axis to the first minimum.</summary>
    internal double FocalDepth => Wavelength / (RefractiveIndex * (1 - Math.Cos(Angle)));

    /// <summary>What a ray gains in the sample, by the sine of its angle in the immersion. Past the critical angle it fades.</summary>
    internal Complex PhaseInSample(double sine)
    {
        double squared = Math.Pow(SampleIndex ?? 0, 2) - Math.Pow(RefractiveIndex * sine, 2);
        return IsAberrated ? 2 * Math.PI / Wavelength * DepthInSample * Complex.Sqrt(squared) : 0;
    }

    internal Optics Checked()
    {
        if (SampleIndex is not (null or (>= 1 and <= 5)) || Depth is not (>= -MostDepth and <= MostDepth))
        {
            throw new InvalidInputException(
                $"A sample's index is from 1 to 5 (water 1.33), and its depth is in micrometres, up to {MostDepth}; not {SampleIndex} with {Depth}.");
        }

        if (Depth != 0 && SampleIndex is null)
        {
            throw new InvalidInputException("A depth changes the PSF only with the sample's index. Give that too (water 1.33).");
        }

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
