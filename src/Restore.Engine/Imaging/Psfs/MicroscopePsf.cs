using System.Runtime.CompilerServices;

namespace Restore.Engine.Imaging.Psfs;

/// <summary>Puts the diffraction pattern of a microscope on a grid of voxels.</summary>
internal static class MicroscopePsf
{
    private const int RingsPerAiryRadius = 32;
    private const int PointsPerAiryRadius = 8;

    // The size of a PSF's core.
    private const int ConfocalFocalDepths = 3, WidefieldFocalDepths = 6;
    private const int ConfocalAiryRadii = 4, WidefieldAiryRadii = 8;

    // A widefield PSF has as much light in each slice as in the last. Past these bounds that is an even haze, and slow to compute.
    private const int MostFocalDepths = 64, MostSlices = 127, MostAiryRadii = 64, MostPixels = 128;

    /// <summary>A size that holds the PSF's core, but no more of it than an <paramref name="image"/> can show. Flat if the voxel has no Z.</summary>
    public static Shape Size(Optics optics, VoxelSize voxel, bool confocal, Shape? image = null)
    {
        CheckVoxel(voxel, depth: 1);
        int Farthest(int axis) => image?[axis] - 1 ?? int.MaxValue;
        int focalDepths = confocal ? ConfocalFocalDepths : WidefieldFocalDepths;
        double slices = voxel.Z == 0 ? 0 : Math.Min(focalDepths * optics.Checked().FocalDepth / voxel.Z, Farthest(0));
        double reach = confocal ? ConfocalAiryRadii * optics.Checked().AiryRadius : ConeRadius(optics, slices * voxel.Z);
        return PsfGrid.Around(slices, Math.Min(reach / voxel.Y, Farthest(1)), Math.Min(reach / voxel.X, Farthest(2)));
    }

    /// <summary>The size of a widefield PSF that carries light from each end of a stack to the other. A shorter one leaves the haze in.</summary>
    public static Shape SizeSpanning(Optics optics, VoxelSize voxel, Shape stack)
    {
        Shape core = Size(optics, voxel, confocal: false, stack);
        if (core.Depth == 1)
        {
            return core;
        }

        double slices = Math.Min(stack.Depth - 1, Math.Min(MostSlices, MostFocalDepths * optics.FocalDepth / voxel.Z));
        double reach = Math.Min(ConeRadius(optics, slices * voxel.Z), MostAiryRadii * optics.AiryRadius);
        double Pixels(double pixel, int length) => Math.Min(reach / pixel, Math.Min(MostPixels, length - 1));
        Shape cone = PsfGrid.Around(slices, Pixels(voxel.Y, stack.Height), Pixels(voxel.X, stack.Width));
        return Shape.From(axis => Math.Max(core[axis], cone[axis]));
    }

    public static Volume Widefield(Optics optics, VoxelSize voxel, Shape size)
    {
        double dr = optics.Checked().AiryRadius / RingsPerAiryRadius;
        return Render(Diffraction.Profiles(optics, size.Depth / 2 + 1, voxel.Z, Reach(voxel, size), dr), dr, voxel, size);
    }

    /// <summary>The focus of the exciting light, times the emitted light that passes the pinhole.</summary>
    public static Volume Confocal(Optics optics, double excitation, double pinhole, VoxelSize voxel, Shape size)
    {
        if (pinhole is not (>= 0 and <= 50))
        {
            throw new InvalidInputException($"A confocal PSF's pinhole is in Airy units, from 0 to 50; {pinhole} is not.");
        }

        double dr = optics.Checked().AiryRadius / RingsPerAiryRadius;
        double reach = Reach(voxel, size);
        double hole = pinhole * RingsPerAiryRadius;
        Optics exciting = (optics with { Wavelength = excitation }).Checked();
        double[][] lit = Diffraction.Profiles(exciting, size.Depth / 2 + 1, voxel.Z, reach, dr);
        double[][] emitted = Diffraction.Profiles(optics, lit.Length, voxel.Z, reach + (hole + 2) * dr, dr);
        for (int slice = 0; slice < lit.Length; slice++)
        {
            for (int ring = 0; ring < lit[slice].Length; ring++)
            {
                lit[slice][ring] *= Diffraction.ThroughHole(emitted[slice], ring, hole);
            }
        }

        return Render(lit, dr, voxel, size);
    }

    /// <summary>Out of focus, a widefield PSF spreads as a cone.</summary>
    private static double ConeRadius(Optics optics, double defocus) =>
        WidefieldAiryRadii * optics.Checked().AiryRadius + defocus * Math.Min(Math.Tan(optics.Angle), 1);

    private static void CheckVoxel(VoxelSize voxel, int depth)
    {
        bool isValidAcross = voxel.Y > 0 && voxel.X > 0;
        bool isValidInDepth = depth > 1 ? voxel.Z > 0 : voxel.Z >= 0;
        if (!(isValidAcross && isValidInDepth && double.IsFinite(voxel.Z + voxel.Y + voxel.X)))
        {
            throw new InvalidInputException(
                $"A PSF from the optics needs a voxel size above 0 in nm, not {voxel.Z}, {voxel.Y}, {voxel.X}.");
        }
    }

    private static double Reach(VoxelSize voxel, Shape size)
    {
        CheckVoxel(voxel, size.Depth);
        return double.Hypot((size.Height / 2 + 0.5) * voxel.Y, (size.Width / 2 + 0.5) * voxel.X);
    }

    // A pixel gathers the light over its area, which matters once it is a fair part of the Airy disk.
    private static Volume Render(double[][] profiles, double dr, VoxelSize voxel, Shape size)
    {
        double dy = voxel.Y / dr, dx = voxel.X / dr;
        int points = (int)Math.Ceiling(Math.Max(dy, dx) * PointsPerAiryRadius / RingsPerAiryRadius);

        // The PSF is the same in all eight octants.
        Volume octant = PsfGrid.Allocate(Shape.From(axis => size[axis] / 2 + 1));
        for (int row = 0; row < octant.Shape.Rows; row++)
        {
            (int z, int y) = Math.DivRem(row, octant.Shape.Height);
            for (int x = 0; x < octant.Shape.Width; x++)
            {
                octant[z, y, x] = (float)OverPixel(profiles[z], y, x, dy, dx, points);
            }
        }

        return PsfGrid.Sample(size, (z, y, x) => octant[Math.Abs(z), Math.Abs(y), Math.Abs(x)]);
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
