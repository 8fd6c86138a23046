using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Functions;

/// <summary>A sum of functions, with its value and gradient. The empty sum is zero, and has every prox.</summary>
internal class Sum(Function[] summands) : Function
{
    public override string Name => string.Join(" + ", summands.Select(f => f.Name));

    public override double? Lipschitz => summands.Aggregate((double?)0, (sum, f) => sum + f.Lipschitz);

    public override bool HasProx => IsEmpty;

    public bool IsEmpty => summands.Length == 0;

    internal override bool IsSeparable => IsEmpty;

    public override double Value(Tensor x)
    {
        double sum = 0;
        foreach (Function f in summands)
        {
            sum += f.Value(x);
        }

        return sum;
    }

    /// <summary>The result must not be x.</summary>
    public override void Gradient(Tensor x, Tensor result)
    {
        if (IsEmpty)
        {
            result.Set(0);
            return;
        }

        summands[0].Gradient(x, result);
        for (int i = 1; i < summands.Length; i++)
        {
            using Loan loan = x.Borrow(out Tensor part);
            summands[i].Gradient(x, part);
            result.Add(1, part);
        }
    }

    public override void Prox(Tensor x, double step, Tensor result) => result.Set(x);

    public override bool HasBregmanProx(Entropy entropy) => IsEmpty || base.HasBregmanProx(entropy);

    internal override void BregmanProx(Entropy entropy, Tensor dual, double step, Operand metric, Tensor result)
    {
        if (IsEmpty)
        {
            entropy.FromDual(dual, result);
        }
        else
        {
            Prox(dual, step, metric, result);
        }
    }
}
