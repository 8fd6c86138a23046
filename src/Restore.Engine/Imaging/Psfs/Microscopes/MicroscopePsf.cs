using System.Runtime.CompilerServices;

namespace Restore.Engine.Imaging.Psfs.Microscopes;

/// <summary>Puts the diffraction pattern of a microscope on a grid of voxels.</summary>
internal static class MicroscopePsf
{
    private const int RingsPerAiryRadius = 32;
    private const int PointsPerAiryRadius = 8;

    public static Volume Widefield(Optics optics, VoxelSize voxel, Shape size) => Lit(optics, voxel, size, (_, _, _) => (_, _) => 1);

    /// <summary>The focus of the exciting light, times the emitted light that passes the pinhole.</summary>
    public static Volume Confocal(Optics optics, double excitation, double pinhole, VoxelSize voxel, Shape size)
    {
        double dr = optics.Checked().AiryRadius / RingsPerAiryRadius;
        double reach = Reach(voxel, size);
        double hole = CheckedPinhole(pinhole, least: 0) * RingsPerAiryRadius;
        var planes = new FocalPlanes(optics, size.Depth, voxel.Z);
        double[][] lit = Diffraction.Profiles((optics with { Wavelength = excitation }).Checked(), planes.Places, reach, dr);
        double[][] emitted = Diffraction.Profiles(optics, planes.Places, reach + (hole + 2) * dr, dr);
        Multiply(lit, (plane, ring) => Diffraction.ThroughHole(emitted[plane], ring, hole));
        return Render(lit, planes, dr, voxel, size);
    }

    public static Volume SpinningDisk(Optics optics, double excitation, double pinhole, double spacing, VoxelSize voxel, Shape size)
    {
        if (spacing is not (>= 1 and <= 50))
        {
            throw new InvalidInputException($"A spinning disk's spacing is in diameters of a pinhole, from 1 to 50; {spacing} is not.");
        }

        var disk = new Pinholes(CheckedPinhole(pinhole, least: 0.1) * RingsPerAiryRadius, spacing);
        return Lit(optics, voxel, size, (planes, reach, dr) =>
        {
            Optics exciting = (optics with { Wavelength = excitation }).Checked();
            double[][] lit = Diffraction.Profiles(exciting, planes.Places, reach + (disk.Reach + 2) * dr, dr);
            double total = Diffraction.TotalLight(exciting, dr);
            return (plane, ring) => disk.Passed(lit[plane], ring, total);
        });
    }

    /// <summary>A widefield PSF under a Gaussian sheet, whose <paramref name="thickness"/> is its full width at half maximum in nm.</summary>
    public static Volume LightSheet(Optics optics, double thickness, VoxelSize voxel, Shape size) => Lit(optics, voxel, size, (planes, _, _) =>
    {
        double focus = planes.Places[planes.IndexOf(0)];
        return (plane, _) => Math.Pow(2, -Math.Pow(2 * (planes.Places[plane] - focus) / thickness, 2));
    });

    /// <summary>The emitted light, times a factor for each plane and ring that is made from the planes, their reach and a ring's width.</summary>
    private static Volume Lit(Optics optics, VoxelSize voxel, Shape size, Func<FocalPlanes, double, double, Func<int, int, double>> lighting)
    {
        double dr = optics.Checked().AiryRadius / RingsPerAiryRadius;
        double reach = Reach(voxel, size);
        var planes = new FocalPlanes(optics, size.Depth, voxel.Z);
        double[][] emitted = Diffraction.Profiles(optics, planes.Places, reach, dr);
        Multiply(emitted, lighting(planes, reach, dr));
        return Render(emitted, planes, dr, voxel, size);
    }

    private static void Multiply(double[][] profiles, Func<int, int, double> factor)
    {
        for (int plane = 0; plane < profiles.Length; plane++)
        {
            for (int ring = 0; ring < profiles[plane].Length; ring++)
            {
                profiles[plane][ring] *= factor(plane, ring);
            }
        }
    }

    private static double CheckedPinhole(double pinhole, double least) => pinhole >= least && pinhole <= 50
        ? pinhole
        : throw new InvalidInputException($"A confocal PSF's pinhole is in Airy units, from {least} to 50; {pinhole} is not.");

    private static double Reach(VoxelSize voxel, Shape size)
    {
        MicroscopeSizes.CheckVoxel(voxel, size.Depth);
        return double.Hypot((size.Height / 2 + 0.5) * voxel.Y, (size.Width / 2 + 0.5) * voxel.X);
    }

    // A pixel gathers the light over its area, which matters once it is a fair part of the Airy disk.
    private static Volume Render(double[][] profiles, FocalPlanes planes, double dr, VoxelSize voxel, Shape size)
    {
        double dy = voxel.Y / dr, dx = voxel.X / dr;
        int points = (int)Math.Ceiling(Math.Max(dy, dx) * PointsPerAiryRadius / RingsPerAiryRadius);

        // The PSF is the same in all four quadrants.
        Volume quadrant = PsfGrid.Allocate(new(profiles.Length, size.Height / 2 + 1, size.Width / 2 + 1));
        for (int row = 0; row < quadrant.Shape.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, quadrant.Shape.Height);
            for (int x = 0; x < quadrant.Shape.Width; x++)
            {
                quadrant[z, y, x] = (float)OverPixel(profiles[z], y, x, dy, dx, points);
            }
        }

        return PsfGrid.Sample(size, (z, y, x) => quadrant[planes.IndexOf(z), Math.Abs(y), Math.Abs(x)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double OverPixel(double[] profile, int y, int x, double dy, double dx, int points)
    {
        double sum = 0;
        for (int j = 0; j < points; j++)
        {
            for (int i = 0; i < points; i++)
            {
                double down = (y - 0.5 + (j + 0.5) / points) * dy;
                double across = (x - 0.5 + (i + 0.5) / points) * dx;
                double r = Math.Sqrt(down * down + across * across);
                sum += double.Lerp(profile[(int)r], profile[(int)r + 1], r - (int)r);
            }
        }

        return sum;
    }
}
