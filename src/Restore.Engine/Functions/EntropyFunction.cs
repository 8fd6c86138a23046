using Restore.Kernels.Pointwise;

namespace Restore.Engine.Functions;

/// <summary>An entropy used as a term. Nguyen, examples 6.21(i), 6.23 and 6.24(i).</summary>
internal sealed class EntropyFunction(Entropy own) : Function
{
    public override string Name => own.Name;

    public override double? Lipschitz => own == Entropy.Euclidean ? 1 : double.PositiveInfinity;

    public override bool HasProx => true;

    // Each entropy is its distance to a fixed point, plus its tangent there.
    public override double Value(Tensor x)
    {
        (double centre, double value) = own switch
        {
            _ when own == Entropy.Shannon => (1.0, -1.0),
            _ when own == Entropy.Burg => (1.0, 1.0),
            _ when own == Entropy.FermiDirac => (0.5, -Math.Log(2)),
            _ when own == Entropy.Hellinger => (0.0, -1.0),
            _ => (0.0, 0.0),
        };
        return own.Distance(x, centre, 1) + value * x.Shape.Count * x.Components - (own == Entropy.Burg ? x.Sum() : 0);
    }

    public override void Gradient(Tensor x, Tensor result) => own.ToDual(x, result);

    // p + step own'(p) = x is also the Bregman prox of a square, for the entropy own.
    public override void Prox(Tensor x, double step, Tensor result)
    {
        result.Set(1 / step, x);
        Square.BregmanProx(own, result, 0.5 / step, 1, result);
    }

    internal override bool HasBregmanProx(Entropy entropy) =>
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
            BregmanProxes.Bisect(this, entropy, dual, step, metric, result);
        }
    }

    private static Function Square { get; } = SquaredL2();
}
