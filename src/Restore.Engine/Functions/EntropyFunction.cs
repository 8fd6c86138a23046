using Restore.Kernels.Pointwise;

namespace Restore.Engine.Functions;

/// <summary>An entropy used as a term. Nguyen, examples 6.21(i), 6.23 and 6.24(i).</summary>
internal sealed class EntropyFunction(Entropy own) : Function
{
    public override string Name => own.Name;

    public override double? Lipschitz => own == Entropy.Euclidean ? 1 : double.PositiveInfinity;

    public override bool HasProx => true;

    internal override double? LooseSize => own.Middle(size: 1);

    public override double Value(Tensor x) => own.Value(x);

    public override void Gradient(Tensor x, Tensor result) => own.ToDual(x, result);

    // p + step own'(p) = x is also the Bregman prox of a square, for the entropy own.
    public override void Prox(Tensor x, double step, Tensor result)
    {
        result.Set(1 / step, x);
        Square.BregmanProx(own, result, 0.5 / step, 1, result);
    }

    public override bool HasBregmanProx(Entropy entropy) =>
        entropy == Entropy.Euclidean || (own.Lower <= entropy.Lower && entropy.Upper <= own.Upper);

    internal override void BregmanProx(Entropy entropy, Tensor dual, double step, Operand metric, Tensor result)
    {
        if (entropy == own && metric.Tensor is null)
        {
            result.Set(1 / (1 + step * metric.Constant), dual);
            own.FromDual(result, result);
        }
        else if (entropy == Entropy.Euclidean)
        {
            Prox(dual, step, metric, result);
        }
        else
        {
            entropy.Bisect(this, dual, step, metric, result);
        }
    }

    private static Function Square { get; } = SquaredL2();
}
