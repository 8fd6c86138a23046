using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods;

/// <summary>x = prox_(gamma f) x: Glaudin (3.73), and with a Bregman prox, Nguyen (5.13).</summary>
internal static class ProximalPoint
{
    private const double NaturalStepsPerStep = 10;

    public static Plan Fit(Model model, SolverOptions options)
    {
        Function f = Whole(model, _ => true);
        double step = Require.Positive(options.Step ?? NaturalStepsPerStep * model.NaturalStep, "The step");
        return Composition.Fit([Layer.Prox(f, step)], options);
    }

    public static Plan FitBregman(Model model, SolverOptions options)
    {
        Entropy entropy = options.Entropy ?? Entropy.Shannon;
        Function f = Whole(model, joined => joined.HasBregmanProx(entropy));
        double step = Require.Positive(options.Step ?? 1 / model.Parts.Max(part => part.Weight), "The step");
        return new(start => new Composition([BregmanStep(f, entropy, step)], 1, start), null) { Entropy = entropy };
    }

    /// <summary>The relaxation mixes slopes, not points, and so stays in the domain: Nguyen (7.79).</summary>
    public static Layer BregmanStep(Function f, Entropy entropy, double step, double relaxation = 1) => new(0.5, (x, _) =>
    {
        using Loan loan = x.Borrow(out Tensor dual);
        entropy.ToDual(x, dual);
        f.BregmanProx(entropy, dual, step, 1, x);
        if (relaxation != 1)
        {
            entropy.ToDual(x, x);
            x.Set(relaxation, x, 1 - relaxation, dual);
            entropy.FromDual(x, x);
        }
    });

    private static Function Whole(Model model, Func<Function, bool> suits)
    {
        Function f = model.Gather(model.Parts, suits, out Part[] rest);
        return rest.Length == 0
            ? f
            : throw new UnsuitedException($"it needs the prox of the whole objective, and with {rest[0]} there is none");
    }
}
