using Restore.Engine.Functions;
using Restore.Engine.Operators;
using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods.PrimalDualSplitting;

/// <summary>A problem as f(x) + sum_i g_i(L_i x) + sum_j h_j(L_j x), with the h_j used by their gradients: Glaudin, problem 5.6.</summary>
internal sealed record DualSplit(Function F, Part[] Proximal, Part[] Explicit, IReadOnlyList<string> Warnings)
{
    public Sum H => Model.SumOf(Explicit);

    public double Beta => H.Lipschitz!.Value;

    /// <param name="model">The problem.</param>
    /// <param name="activation">Whether smooth terms are among the g_i or the h_j.</param>
    /// <param name="suits">What the method needs of f.</param>
    /// <param name="takesParallelSums">Whether a g_i may be one.</param>
    public static DualSplit Of(Model model, Activation? activation, Func<Function, bool> suits, bool takesParallelSums = false)
    {
        bool IsExplicit(Part part) => part.HasConstant && (activation == Activation.Explicit || !part.F.HasProx);
        IEnumerable<Part> direct = model.Parts
            .Where(part => Chain.Links(part.L) is [] or [Unknown] && !IsExplicit(part))
            .OrderBy(part => part.F is not Indicator);
        Function f = model.Gather(direct, joined => joined is not LeastSquares && suits(joined), out Part[] rest);
        if (rest.FirstOrDefault(part => !IsExplicit(part) && !part.F.HasProx && !(takesParallelSums && part.F is ParallelSum)) is { } lacking)
        {
            throw new UnsuitedException($"{lacking} has neither a prox nor a Lipschitz gradient");
        }

        // As in Glaudin's problem 5.43, a least-squares term takes its blur inside its prox.
        static Part WithBlurInside(Part part) => part is { IsLeastSquares: true, L.IsIdentity: false }
            ? part with { Weight = 1, F = new LeastSquares([part]), L = LinearOperator.Identity }
            : part;

        Part[] proximal = [.. rest.Where(part => !IsExplicit(part)).Select(WithBlurInside)];
        Part[] byGradient = [.. rest.Where(IsExplicit)];
        IEnumerable<string> warnings = model.Parts
            .Where(part => activation == Activation.Explicit && part.IsSmooth && !part.HasConstant)
            .Select(part => $"The gradient of {part} has no Lipschitz constant, so its prox is used.");
        return new(f, proximal, byGradient, [.. warnings]);
    }

    /// <param name="duals">Those of the g_i come first.</param>
    public Conditions ConditionsWith(Tensor[] duals) => new(F, Explicit, [.. Proximal.Zip(duals, (part, dual) => (part, (Tensor?)dual))]);

    /// <summary>Replaces y by prox_(step g*) y, through Moreau's identity.</summary>
    public static void ConjugateProx(Part g, Tensor y, double step)
    {
        using Loan loan = y.Borrow(out Tensor p);
        p.Set(1 / step, y);
        (g.F is ParallelSum sum ? sum.Inner : g.F).Prox(p, g.Weight / step, p);
        y.Add(-step, p);
    }

    /// <summary>result += sum_i L_i* v_i.</summary>
    public static void AddAdjoints(Part[] parts, Tensor[] duals, Tensor result)
    {
        for (int i = 0; i < parts.Length; i++)
        {
            parts[i].L.AddAdjoint(duals[i], 1, result);
        }
    }

    /// <summary>A zero dual variable for each part.</summary>
    public static Tensor[] Duals(Part[] parts, Tensor x) => [.. parts.Select(part => part.L.CreateRange(x))];
}
