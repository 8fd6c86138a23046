using Restore.Kernels.Patches;
using Restore.Kernels.Tensors;

namespace Restore.Kernels.Backends.Cpu.Patches;

/// <summary>A picture in dense rows, of the size that the lattice of references covers.</summary>
internal readonly record struct LatticeImage(Shape Shape, float[] Pixels)
{
    /// <summary>Zeros, which may not be used once <paramref name="owner"/> is disposed.</summary>
    public static LatticeImage Blank(Shape shape, Workspace owner) => new(shape, owner.Backend.HostArray((int)shape.Count, owner));

    /// <summary>The frame of a grid, mirrored at its far edges.</summary>
    public static LatticeImage Of(Tensor grid, Shape frame)
    {
        LatticeImage image = Blank(PatchRules.OnLattice(frame), grid.Workspace);
        for (int y = 0; y < image.Shape.Height; y++)
        {
            Span<float> row = image.Row(y);
            grid.Read(new(0, PatchRules.Mirrored(y, frame.Height), 0, new(1, frame.Width)), row);
            for (int x = frame.Width; x < row.Length; x++)
            {
                row[x] = row[PatchRules.Mirrored(x, frame.Width)];
            }
        }

        return image;
    }

    public Span<float> Row(int y) => Pixels.AsSpan(y * Shape.Width, Shape.Width);

    public void WriteTo(Tensor grid, Shape frame)
    {
        for (int y = 0; y < frame.Height; y++)
        {
            grid.Write(new(0, y, 0, new(1, frame.Width)), Row(y));
        }
    }
}
