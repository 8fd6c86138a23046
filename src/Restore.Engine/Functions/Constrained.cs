using Restore.Engine.Sets;
using Restore.Kernels.Pointwise;

namespace Restore.Engine.Functions;

/// <summary>A separable function on separable sets. In one dimension, the prox of the sum is the projection of the prox.</summary>
internal sealed class Constrained(Function f, ConvexSet[] sets) : Sum([f])
{
    public override double? Lipschitz => null;

    public override bool HasProx => true;

    public bool KeepsPositive => sets.Any(set => set is Box { Lower: >= 0 });

    internal override bool IsSeparable => true;

    public override void Prox(Tensor x, double step, Tensor result) => Prox(x, step, 1, result);

    public void Project(Tensor x)
    {
        foreach (ConvexSet set in sets)
        {
            set.Project(x, x);
        }
    }

    internal override void Prox(Tensor x, double step, Operand metric, Tensor result)
    {
        f.Prox(x, step, metric, result);
        Project(result);
    }

    public override bool HasBregmanProx(Entropy entropy) => f.HasBregmanProx(entropy);

    internal override void BregmanProx(Entropy entropy, Tensor dual, double step, Operand metric, Tensor result)
    {
        f.BregmanProx(entropy, dual, step, metric, result);
        Project(result);
    }

    internal override Function? OfUnknown(int index) => f.OfUnknown(index) is { } own ? new Constrained(own, sets) : null;
}
