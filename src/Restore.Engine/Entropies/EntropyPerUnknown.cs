using Restore.Kernels.Pointwise;

namespace Restore.Engine.Entropies;

/// <summary>sum_k h_k(x_k), as in Nguyen (6.22).</summary>
internal sealed class EntropyPerUnknown(Entropy[] entropies)
    : Entropy(string.Join('+', entropies.Select(each => each.Name)), entropies.Min(each => each.Lower), entropies.Max(each => each.Upper))
{
    internal override int? Unknowns => entropies.Length;

    internal override Entropy OfUnknown(int index) => entropies[index];

    internal override void ToDual(Tensor x, Tensor result, double step, Operand direction, Operand metric) =>
        ForEach((own, k) => own.ToDual(x[k], result[k], step, direction.Component(k), metric.Component(k)));

    internal override void FromDual(Tensor dual, Tensor result, double step = 0, Operand direction = default) =>
        ForEach((own, k) => own.FromDual(dual[k], result[k], step, direction.Component(k)));

    internal override double Distance(Tensor x, Operand y, Operand weights) =>
        entropies.Select((own, k) => own.Distance(x[k], y.Component(k), weights.Component(k))).Sum();

    internal override double DualProduct(Tensor x, Operand p, Operand q) =>
        entropies.Select((own, k) => own.DualProduct(x[k], p.Component(k), q.Component(k))).Sum();

    internal override bool Suits(Function f) => f.OfUnknown(0) is null ? f.HasBregmanProx(this)
        : entropies.Index().All(each => f.OfUnknown(each.Index)?.HasBregmanProx(each.Item) == true);

    internal override void Prox(Function f, Tensor dual, double step, Operand metric, Tensor result)
    {
        if (f.OfUnknown(0) is null)
        {
            base.Prox(f, dual, step, metric, result);
            return;
        }

        ForEach((own, k) => own.Prox(f.OfUnknown(k)!, dual[k], step, metric.Component(k), result[k]));
    }

    internal override void Admit(Tensor start) => ForEach((own, k) => own.Admit(start[k]));

    internal override void Confine(Tensor x) => ForEach((own, k) => own.Confine(x[k]));

    private void ForEach(Action<Entropy, int> action)
    {
        for (int k = 0; k < entropies.Length; k++)
        {
            action(entropies[k], k);
        }
    }
}
