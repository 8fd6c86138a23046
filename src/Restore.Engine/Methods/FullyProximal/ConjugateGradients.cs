using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods.FullyProximal;

/// <summary>PPXA's least-squares step for operators that the FFT does not diagonalise.</summary>
internal static class ConjugateGradients
{
    private const int MostSteps = 200;

    // The start is the last solution, so a fixed gain makes the errors shrink with the outer steps.
    private const double Gain = 1e-6;

    private const double Rounding = 1e-13;

    /// <summary>Solves sum_i Share_i L_i* L_i x = right, starting from x. The right side is overwritten.</summary>
    public static void Solve(Split[] splits, Tensor right, Tensor x)
    {
        using Loan a = x.Borrow(out Tensor direction), b = x.Borrow(out Tensor image);
        double floor = Rounding * right.Dot(right);
        Tensor residual = right;
        Gram(splits, x, image);
        residual.Add(-1, image);
        direction.Set(residual);
        double size = residual.Dot(residual);
        double goal = Math.Max(floor, Gain * size);
        for (int step = 0; step < MostSteps && size > goal; step++)
        {
            Gram(splits, direction, image);
            double length = size / direction.Dot(image);
            double earlier = size;
            x.Add(length, direction);
            residual.Add(-length, image);
            size = residual.Dot(residual);
            direction.Set(1, residual, size / earlier, direction);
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
