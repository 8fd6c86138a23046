namespace Restore.Engine.Imaging.Psfs.Microscopes;

/// <summary>How many voxels a microscope's PSF needs.</summary>
internal static class MicroscopeSizes
{
    // The size of a PSF's core.
    private const int ConfocalFocalDepths = 3, WidefieldFocalDepths = 6;
    private const int ConfocalAiryRadii = 4, WidefieldAiryRadii = 8;

    // A widefield PSF has as much light in each slice as in the last. Past these bounds that is an even haze, and slow to compute.
    private const int MostFocalDepths = 64, MostSlices = 127, MostAiryRadii = 64, MostPixels = 128;

    /// <summary>A size that holds the PSF's core, but no more of it than an <paramref name="image"/> can show. Flat if the voxel has no Z.</summary>
    public static Shape Core(Optics optics, VoxelSize voxel, bool confocal, Shape? image = null)
    {
        CheckVoxel(voxel, depth: 1);
        int Farthest(int axis) => image?[axis] - 1 ?? int.MaxValue;
        int focalDepths = confocal ? ConfocalFocalDepths : WidefieldFocalDepths;
        double slices = voxel.Z == 0 ? 0 : Math.Min((focalDepths * optics.Checked().FocalDepth + optics.Smear) / voxel.Z, Farthest(0));
        double reach = confocal ? ConfocalAiryRadii * optics.Checked().AiryRadius : ConeRadius(optics, slices * voxel.Z);
        return PsfGrid.Around(slices, Math.Min(reach / voxel.Y, Farthest(1)), Math.Min(reach / voxel.X, Farthest(2)));
    }

    /// <summary>The size of a widefield PSF that carries light from each end of a stack to the other. A shorter one leaves the haze in.</summary>
    public static Shape Spanning(Optics optics, VoxelSize voxel, Shape stack)
    {
        Shape core = Core(optics, voxel, confocal: false, stack);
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

    /// <summary>A widefield PSF's size, out to where a sheet of this thickness in nm has faded.</summary>
    public static Shape OfSheet(Optics optics, double thickness, VoxelSize voxel, Shape? image = null)
    {
        const double ReachInThicknesses = 1.5;
        Shape most = image ?? new(int.MaxValue, int.MaxValue, int.MaxValue);
        CheckVoxel(voxel, depth: 1);
        double slices = voxel.Z > 0 ? Math.Ceiling(ReachInThicknesses * thickness / voxel.Z) + 1 : 1;
        return Spanning(optics, voxel, most with { Depth = (int)Math.Min(most.Depth, slices) });
    }

    public static void CheckVoxel(VoxelSize voxel, int depth)
    {
        bool isValidAcross = voxel.Y > 0 && voxel.X > 0;
        bool isValidInDepth = depth > 1 ? voxel.Z > 0 : voxel.Z >= 0;
        if (!(isValidAcross && isValidInDepth && double.IsFinite(voxel.Z + voxel.Y + voxel.X)))
        {
            throw new InvalidInputException(
                $"A PSF from the optics needs a voxel size above 0 in nm, not {voxel.Z}, {voxel.Y}, {voxel.X}.");
        }
    }

    /// <summary>Out of focus, a widefield PSF spreads as a cone.</summary>
    private static double ConeRadius(Optics optics, double defocus) =>
        WidefieldAiryRadii * optics.Checked().AiryRadius + defocus * Math.Min(Math.Tan(optics.Angle), 1);
}
