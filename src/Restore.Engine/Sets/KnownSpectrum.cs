using Restore.Engine.Images;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Sets;

/// <summary>The Fourier coefficients of x equal those of an image on a mask and, since both are real, on its mirror image.</summary>
internal sealed class KnownSpectrum(Field image, Volume mask) : ConvexSet
{
    public override void Project(Tensor x, Tensor result)
    {
        Tensor multiplier = x.Workspace.Cached(
            this, x.Shape, static (set, workspace, shape) => workspace.Fourier(shape).Multiplier(set.Symmetric()));
        using Loan loan = x.Borrow(out Tensor error);
        error.Set(1, image.On(x), -1, x);
        x.Workspace.Fourier(x.Shape).Convolve(error, multiplier, conjugate: false, error);
        result.Set(1, x, 1, error);
    }

    internal override double? Size(long pixels) => image.Size();

    internal override void Check(Shape shape)
    {
        image.Require(shape, "image of the known spectrum");
        ((Field)mask).Require(shape, "mask");
    }

    private float[] Symmetric()
    {
        var (depth, height, width) = mask.Shape;
        var both = new float[mask.Pixels.Length];
        for (int i = 0; i < both.Length; i++)
        {
            int z = i / width / height;
            int y = i / width % height;
            int x = i % width;
            both[i] = mask.Pixels[i] != 0 || mask[(depth - z) % depth, (height - y) % height, (width - x) % width] != 0 ? 1 : 0;
        }

        return both;
    }
}
