using System.Numerics;
using System.Runtime.CompilerServices;

namespace Restore.Engine.Imaging.Psfs;

/// <summary>
/// Scalar diffraction by an evenly lit round pupil, with no aberration and no paraxial approximation:
/// I(r, z) = |integral of J0(k r sin t) exp(i k z cos t) sin t cos t dt|^2 over the cone of light.
/// </summary>
internal static class Diffraction
{
    private const double MostTerms = 2e10;
    private const int MostStoredValues = 1 << 26;

    /// <summary>The intensity at [slice][ring], for z = slice * dz and r = ring * dr.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] Profiles(Optics optics, int slices, double dz, double reach, double dr)
    {
        // Simpson's rule, with the phase turning by less than half a radian from one angle to the next.
        double k = 2 * Math.PI * optics.RefractiveIndex / optics.Wavelength;
        double rings = Math.Ceiling(reach / dr) + 2;
        double intervals = 2 * Math.Ceiling(32 + k * optics.Angle * (reach + (slices - 1) * dz * Math.Sin(optics.Angle)));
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
            for (int slice = 0; slice < slices; slice++)
            {
                (double im, double re) = Math.SinCos(k * slice * dz * cosine);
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
