using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods;

/// <summary>x = prox_(gamma f) x: Glaudin (3.73), and with a Bregman prox, Nguyen (5.13).</summary>
internal static class ProximalPoint
{
    private const double NaturalStepsPerStep = 10;

    public static Plan Fit(Model model, SolverOptions options)
    {
        Function f = Whole(model, joined => joined.HasProx);
        double step = Require.Positive(options.Step ?? NaturalStepsPerStep * model.NaturalStep, "The step");
        return Composition.Fit(pace => [Layer.Prox(f, pace.Step)], step, options) with { Conditions = new(f, [], []) };
    }

    public static Plan FitBregman(Model model, SolverOptions options)
    {
        Entropy entropy = options.Entropy ?? Entropy.Shannon;
        var metric = new DiagonalMetric(options, model.Grid);
        Function f = Whole(model, joined => entropy.Suits(joined) && (!metric.IsGiven || joined.TakesMetric));
        double preferred = NaturalStepsPerStep * model.Scale?.Step ?? 1 / model.Parts.Max(part => part.Weight);
        var first = new Pace(Require.Positive(options.Step ?? preferred, "The step")) { IsEuclidean = options.Step is null && model.Scale is not null };
        Iteration Begin(Tensor start)
        {
            double mobility = entropy.Mobility(start);
            return new Composition(pace => [BregmanStep(f, entropy, metric, pace.StepFor(mobility))], first, start);
        }

        return new(Begin, null) { Entropy = entropy, Pace = first, Conditions = new(f, [], []) };
    }

    /// <summary>
    /// The distance of iteration n is the entropy's over its metric. The relaxation mixes slopes, not points, and so stays in the
    /// domain: Nguyen (7.79).
    /// </summary>
    public static Layer BregmanStep(Function f, Entropy entropy, DiagonalMetric metric, double step, double relaxation = 1) => new(0.5, (x, n) =>
    {
        using Loan loan = x.Borrow(out Tensor dual);
        entropy.ToDual(x, dual);
        entropy.Prox(f, dual, step, metric.On(x, n), x);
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
