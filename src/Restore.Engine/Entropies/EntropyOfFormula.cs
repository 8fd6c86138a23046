using Restore.Kernels.Pointwise;

namespace Restore.Engine.Entropies;

internal sealed class Entropy<TFormula>(string name, double lower, double upper) : Entropy(name, lower, upper)
    where TFormula : unmanaged, IEntropyFormula
{
    internal override void ToDual(Tensor x, Tensor result, double step, Operand direction, Operand metric) =>
        new ToDual<TFormula>((float)step).Run(result, x, direction, metric);

    internal override void FromDual(Tensor dual, Tensor result, double step = 0, Operand direction = default) =>
        new FromDual<TFormula>((float)step).Run(result, dual, direction);

    internal override double Distance(Tensor x, Operand y, Operand weights) => default(BregmanDistance<TFormula>).Over(x, y, weights);

    internal override double DualProduct(Tensor x, Operand p, Operand q) => default(DualProduct<TFormula>).Over(x, p, q);
}
