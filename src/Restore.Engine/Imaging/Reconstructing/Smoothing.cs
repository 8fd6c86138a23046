using Restore.Kernels.Pointwise;
using Restore.Kernels.Stencils;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>The light blur that starts and weights are taken through.</summary>
internal static class Smoothing
{
    public static void Apply(Tensor image, int passes, double zScale)
    {
        using Loan loan = image.Borrow(out Tensor other);
        var smooth = new Smooth(image.Shape.Depth > 1 ? (float)Math.Min(0.25, zScale * zScale / 4) : 0);
        for (int pass = 0; pass < passes; pass++)
        {
            Tensor source = pass % 2 == 0 ? image : other;
            Tensor target = pass % 2 == 0 ? other : image;
            smooth.Run(target, source);
        }

        if (passes % 2 == 1)
        {
            image.Set(other);
        }
    }
}
