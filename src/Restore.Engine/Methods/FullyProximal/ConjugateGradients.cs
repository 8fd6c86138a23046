using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods.FullyProximal;

/// <summary>PPXA's least-squares step for operators that the FFT does not diagonalise.</summary>
internal static class ConjugateGradients
{
    private const int MostSteps = 200;

    // The start is the last solution, so a fixed gain makes the errors shrink with the outer steps.
    private const double Gain = 1e-6;

    // A preconditioned residual is nearly the error itself, so less of a gain will do.
    private const double GainIfPreconditioned = 1e-2;

    private const double Rounding = 1e-13;

    /// <summary>Solves sum_i Share_i L_i* L_i x = right, starting from x. The right side is overwritten.</summary>
    /// <param name="splits">The terms.</param>
    /// <param name="right">The right side.</param>
    /// <param name="x">The start, and then the solution.</param>
    /// <param name="nearInverse">The multiplier of a convolution that nearly solves it, if there is one.</param>
    public static void Solve(Split[] splits, Tensor right, Tensor x, Tensor? nearInverse)
    {
        using Loan a = x.Borrow(out Tensor direction), b = x.Borrow(out Tensor image);
        Tensor residual = right;
        Tensor Preconditioned()
        {
            if (nearInverse is null)
            {
                return residual;
            }

            x.Workspace.Fourier(x.Shape).Convolve(residual, nearInverse, conjugate: false, image);
            return image;
        }

        double floor = Rounding * residual.Dot(Preconditioned());
        Gram(splits, x, image);
        residual.Add(-1, image);
        direction.Set(Preconditioned());
        double size = residual.Dot(direction);
        double goal = Math.Max(floor, (nearInverse is null ? Gain : GainIfPreconditioned) * size);
        for (int step = 0; step < MostSteps && size > goal; step++)
        {
            Gram(splits, direction, image);
            double length = size / direction.Dot(image);
            double earlier = size;
            x.Add(length, direction);
            residual.Add(-length, image);
            Tensor descent = Preconditioned();
            size = residual.Dot(descent);
            direction.Set(1, descent, size / earlier, direction);
        }
    }

    private static void Gram(Split[] splits, Tensor x, Tensor result)
    {
        result.Set(0);
        foreach (Split split in splits)
        {
            using Loan loan = split.Part.L.Image(x, out Tensor image);
            split.Part.L.AddAdjoint(image, split.Share, result);
        }
    }
}
