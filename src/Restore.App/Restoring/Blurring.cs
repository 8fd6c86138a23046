using Restore.Engine.Imaging.Camera;
using Restore.Engine.Problems;
using Restore.Kernels.Fourier;
using Restore.Kernels.Tensors;

namespace Restore.App.Restoring;

internal static class Blurring
{
    /// <summary>Fills the image's gaps, and blurs it. With an open boundary, the scene past the frame is taken to go on like its edge.</summary>
    public static Volume Apply(Volume image, Volume psf, VaryingPsf? varying, Boundary boundary, Backend backend)
    {
        Gaps.Fill(image, 0);
        Shape frame = image.Shape;
        Shape grid = boundary == Boundary.Periodic
            ? frame
            : FastSizes.AtLeast(Shape.From(axis => frame[axis] + psf.Shape[axis] / 2 * 2));
        using var workspace = new Workspace(backend);
        Tensor x = workspace.Create(grid);
        Tensor blurred = x.Like();
        Frames.Extend(image, x);
        LinearOperator map = varying is null ? LinearOperator.Blur(psf) : LinearOperator.VaryingBlur(varying).WithMarginAfter(frame);
        map.Apply(x, blurred);
        return Frames.Read(blurred, frame)[0];
    }
}
