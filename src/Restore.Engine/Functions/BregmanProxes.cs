using Restore.Kernels.Pointwise;
using Restore.Kernels.Pointwise.Formulas;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Functions;

/// <summary>Solves entropy'(p) + step metric f'(p) = dual at each pixel, for separable f.</summary>
internal static class BregmanProxes
{
    /// <summary>The closed forms of Nguyen, examples 6.21 and 6.24, as corrected in the docs.</summary>
    public static bool TryClosedForm(Separable f, Entropy entropy, Tensor dual, double step, Operand metric, Tensor result)
    {
        if (f.Shift != default || f.Weights.Tensor is not null)
        {
            return false;
        }

        using Loan loan = dual.Borrow(out Tensor steps);
        new Multiply((float)step).Run(steps, f.Weights.On(dual), metric);
        if (f.DistanceOf == entropy)
        {
            // entropy'(p) = (dual + step entropy'(data)) / (1 + step)
            using Loan second = dual.Borrow(out Tensor slope);
            slope.Set(f.Data.On(dual));
            entropy.ToDual(slope, slope);
            new Multiply(1).Run(slope, slope, steps, dual);
            steps.Add(1, 1);
            new Divide(0).Run(slope, slope, steps);
            entropy.FromDual(slope, result);
            return true;
        }

        bool shannon = entropy == Entropy.Shannon;
        bool burg = entropy == Entropy.Burg;
        switch (f.Data == default ? f : null)
        {
            case Separable<AbsoluteFormula> when entropy.Lower == 0:
                entropy.FromDual(dual, result, 1, steps);
                return true;
            case Separable<SquareFormula> when shannon:
                default(ShannonProxOfSquare).Run(result, dual, steps);
                return true;
            case Separable<SquareFormula> when burg:
                default(BurgProxOfSquare).Run(result, dual, steps);
                return true;
            case Separable<PowerFormula> when shannon:
                new ShannonProxOfPower((float)f.Exponent).Run(result, dual, steps);
                return true;
            default:
                return false;
        }
    }
}
