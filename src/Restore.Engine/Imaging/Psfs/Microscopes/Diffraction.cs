using System.Numerics;
using System.Runtime.CompilerServices;

namespace Restore.Engine.Imaging.Psfs.Microscopes;

/// <summary>
/// Scalar diffraction by an evenly lit round pupil, with no paraxial approximation:
/// I(r, z) = |integral of J0(k r sin t) exp(i k z cos t - i p(t)) sin t cos t dt|^2 over the cone of light. The phase p is that of the
/// way through the sample, as in Gibson and Lanni, "Experimental test of an analytical model of aberration in an oil-immersion
/// objective lens used in three-dimensional light microscopy".
/// </summary>
internal static class Diffraction
{
    private const double MostTerms = 2e10;
    private const int MostStoredValues = 1 << 26;

    /// <summary>The intensity at [slice][ring], for z = planes[slice] and r = ring * dr.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] Profiles(Optics optics, double[] planes, double reach, double dr)
    {
        int slices = planes.Length;

        // Simpson's rule, with the phase turning by less than half a radian from one angle to the next.
        double k = 2 * Math.PI * optics.RefractiveIndex / optics.Wavelength;
        double rings = Math.Ceiling(reach / dr) + 2;
        double intervals = 2 * Math.Ceiling(32 + k * optics.Angle * (reach + planes.Max(Math.Abs) * Math.Sin(optics.Angle)));
        double terms = intervals * rings * (slices + 30);
        double storedValues = (intervals + rings) * slices;
        if (!(terms <= MostTerms && storedValues <= MostStoredValues))
        {
            throw new InvalidInputException(
                "This PSF spans too many wavelengths to compute. Check that the voxel size is in nm, or give a smaller size.");
        }

        int count = (int)intervals + 1;
        double[] radial = new double[count], bessel = new double[count];
        double[] real = new double[slices * count], imaginary = new double[slices * count];
        for (int i = 0; i < count; i++)
        {
            (double sine, double cosine) = Math.SinCos(optics.Angle * i / intervals);
            int simpson = i == 0 || i == count - 1 ? 1 : 2 + 2 * (i % 2);
            double weight = simpson * sine * cosine / (intervals * Math.Pow(Math.Sin(optics.Angle), 2));
            radial[i] = k * sine;
            Complex inSample = optics.PhaseInSample(sine);
            weight *= Math.Exp(-inSample.Imaginary);
            for (int slice = 0; slice < slices; slice++)
            {
                (double im, double re) = Math.SinCos(k * planes[slice] * cosine - inSample.Real);
                real[slice * count + i] = weight * re;
                imaginary[slice * count + i] = weight * im;
            }
        }

        double[][] profiles = [.. Enumerable.Range(0, slices).Select(_ => new double[(int)rings])];
        for (int ring = 0; ring < rings; ring++)
        {
            for (int i = 0; i < count; i++)
            {
                bessel[i] = Bessel.J0(radial[i] * ring * dr);
            }

            for (int slice = 0; slice < slices; slice++)
            {
                double re = Dot(bessel, real.AsSpan(slice * count, count));
                double im = Dot(bessel, imaginary.AsSpan(slice * count, count));
                profiles[slice][ring] = re * re + im * im;
            }
        }

        return profiles;
    }

    /// <summary>The sum of a profile over its whole plane, by Parseval's theorem. Lengths count rings of <paramref name="dr"/>.</summary>
    public static double TotalLight(Optics optics, double dr)
    {
        // On the axis Simpson's sum is 1.5 over the half angle. Light past the critical angle does not leave the depth of a sample.
        double peak = Math.Pow(1.5 / optics.Angle, 2);
        double passing = optics.IsAberrated ? Math.Min(1, optics.SampleIndex!.Value / optics.NumericalAperture) : 1;
        return peak * Math.Pow(passing * optics.Wavelength / (optics.NumericalAperture * dr), 2) / Math.PI;
    }

    /// <summary>The light of a profile that passes a round hole whose centre is <paramref name="ring"/> away. Lengths count rings.</summary>
    public static double ThroughHole(double[] profile, int ring, double radius)
    {
        if (radius < 2)
        {
            return profile[ring];
        }

        // Each circle around the axis adds the arc of it that lies within the hole. Dividing by the area cancels most of the sum's error.
        double light = 0, area = 0;
        for (int circle = Math.Max(0, (int)(ring - radius)); circle < ring + radius; circle++)
        {
            double s = circle + 0.5;
            double cosine = (s * s + (double)ring * ring - radius * radius) / (2 * s * Math.Max(ring, 1e-9));
            double arc = s * Math.Acos(Math.Clamp(cosine, -1, 1));
            light += arc * (profile[circle] + profile[circle + 1]);
            area += 2 * arc;
        }

        return light / area;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        Vector<double> sums = default;
        int i = 0;
        for (; i <= first.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += new Vector<double>(first[i..]) * new Vector<double>(second[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }
}
