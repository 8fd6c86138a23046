using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Solving;

/// <summary>Tries a user's own operator before a run, since a wrong adjoint or bound gives a wrong answer and no other sign.</summary>
internal static class OperatorCheck
{
    private const double Rounding = 1e-3;
    private const int Probes = 3, PowerSteps = 30;

    /// <param name="part">A term with such an operator.</param>
    /// <param name="like">A tensor of the unknown's size.</param>
    public static void Run(Part part, Tensor like)
    {
        using Loan a = like.Borrow(out Tensor x), b = like.Borrow(out Tensor back);
        using Loan c = part.L.Image(like, out Tensor image), d = image.Borrow(out Tensor y);
        for (int probe = 0; probe < Probes; probe++)
        {
            // Tried with its own image too, where no product is small by chance.
            Centred(x, seed: probe);
            Centred(y, seed: Probes + probe);
            part.L.Apply(x, image);
            y.Set(probe == 0 ? 0 : ProblemScale.Rms(image), y, 1, image);
            part.L.Adjoint(y, back);
            double forward = image.Dot(y), backward = x.Dot(back);
            if (!(Math.Abs(forward - backward) <= Rounding * Math.Abs(forward)))
            {
                throw Refusal(part, $"Adjoint is not its adjoint: on a trial, L x . y is {forward:G4} and x . L* y is {backward:G4}");
            }
        }

        if (part.L.FrameBound is { } frame)
        {
            part.L.Apply(back, image);
            y.Set(frame, y);
            if (!(image.SquaredDistance(y) <= Rounding * Rounding * y.Dot(y)))
            {
                throw Refusal(part, $"L L* is not its FrameBound of {frame:G4} times the identity");
            }
        }

        ProblemScale.Noise(x, seed: 0);
        if (Norm(part.L, x, image) is var norm && !(norm <= (1 + Rounding) * part.Norm))
        {
            throw Refusal(part, $"its norm is at least {norm:G4}, which is above its NormBound of {part.Norm:G4}");
        }
    }

    private static void Centred(Tensor x, int seed)
    {
        ProblemScale.Noise(x, seed);
        x.Add(-0.5, 1);
    }

    /// <summary>From below, by the power method.</summary>
    private static double Norm(LinearOperator map, Tensor x, Tensor image)
    {
        double norm = 0;
        for (int step = 0; step < PowerSteps && x.Dot(x) is > 0 and var squared; step++)
        {
            x.Set(1 / Math.Sqrt(squared), x);
            map.Apply(x, image);
            norm = Math.Sqrt(image.Dot(image));
            image.Set(norm > 0 ? 1 / norm : 0, image);
            map.Adjoint(image, x);
        }

        return norm;
    }

    private static InvalidInputException Refusal(Part part, string fault) => new($"The operator of {part} is wrong: {fault}.");
}
