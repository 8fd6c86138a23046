using Restore.Kernels.Pointwise;

namespace Restore.Engine.Problems;

/// <summary>sum_k f_k(x_k) over several unknowns. Its prox is that of each. Nguyen (6.22).</summary>
internal sealed class PerUnknown(Function[] functions) : Function
{
    public override bool HasProx => true;

    internal override bool IsSeparable => functions.All(f => f.IsSeparable);

    public override double Value(Tensor x) => functions.Select((f, k) => f.Value(x[k])).Sum();

    public override void Prox(Tensor x, double step, Tensor result) => Prox(x, step, 1, result);

    internal override void Prox(Tensor x, double step, Operand metric, Tensor result)
    {
        for (int k = 0; k < functions.Length; k++)
        {
            functions[k].Prox(x[k], step, metric.Component(k), result[k]);
        }
    }

    public override bool HasBregmanProx(Entropy entropy) => functions.All(f => f.HasBregmanProx(entropy));

    internal override void BregmanProx(Entropy entropy, Tensor dual, double step, Operand metric, Tensor result)
    {
        for (int k = 0; k < functions.Length; k++)
        {
            functions[k].BregmanProx(entropy, dual[k], step, metric.Component(k), result[k]);
        }
    }

    internal override Function OfUnknown(int index) => functions[index];
}
