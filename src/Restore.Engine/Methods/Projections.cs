using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods;

/// <summary>Methods for feasibility problems, whose terms are sets.</summary>
internal static class Projections
{
    private const double DefaultParallelStep = 1.9;

    /// <summary>x = P_m ... P_1 x: Glaudin (5.10), Combettes (1.16), and with Bregman projections, Nguyen (5.26), (7.79).</summary>
    public static Plan FitCyclic(Model model, SolverOptions options)
    {
        Entropy entropy = options.Entropy ?? Entropy.Euclidean;
        var metric = new DiagonalMetric(options, model.Grid);
        Function[] sets = [.. model.Parts.Select(part => part.Whole)];
        if (model.Parts.FirstOrDefault(part => !IsSet(part) || !entropy.Suits(part.Whole) || (metric.IsGiven && !part.Whole.TakesMetric)) is { } other)
        {
            throw new UnsuitedException($"{other} is not a set with a {entropy.Name} projection{(metric.IsGiven ? " in a metric" : "")}");
        }

        if (entropy == Entropy.Euclidean && !metric.IsGiven)
        {
            return Composition.Fit(_ => [.. sets.Select(set => Layer.Prox(set, 1))], step: 1, options) with { Conditions = InEverySet(model) };
        }

        double relaxation = Require.Within(options.Relaxation ?? 1, 1, inclusive: true, "The relaxation", "for Bregman projections");
        if (options.Given.HasFlag(Takes.Memory))
        {
            throw new InvalidInputException("Bregman projections take no memory, which could leave the entropy's domain.");
        }

        // Here the relaxation is each projection's step along the slopes.
        FixedPointMap[] MapsAt(Pace pace) => [.. sets.Select(set => ProximalPoint.BregmanStep(set, entropy, metric, 1, relaxation: pace.Step))];
        return Composition.Of(MapsAt, new(Step: relaxation), memory: null) with { Entropy = entropy, Conditions = InEverySet(model) };
    }

    /// <summary>
    /// x += mu (sum_i w_i P_i x - x) over a block of the sets: Combettes (4.3). Where some terms are squared
    /// distances, only those are averaged, and the indicators stay hard: Combettes (6.29).
    /// </summary>
    public static Plan FitParallel(Model model, SolverOptions options)
    {
        if (model.Parts.FirstOrDefault(part => !IsSet(part) && !IsSquaredDistance(part)) is { } other)
        {
            throw new UnsuitedException($"{other} is neither a set nor a squared distance to one");
        }

        Part[] soft = [.. model.Parts.Where(part => part.F is Distance)];
        Part[] hard = soft.Length > 0 ? [.. model.Parts.Except(soft)] : [];
        Function kept = model.ProxOf(hard) ?? throw new UnsuitedException($"it keeps only one set hard, and {hard[^1]} is a second");
        Part[] averaged = soft.Length > 0
            ? [.. soft.Select(part => part with { F = new Indicator(((Distance)part.F).Set) })]
            : model.Parts;
        int block = options.BlockSize ?? averaged.Length;
        bool outOfRange = block < 1 || block > averaged.Length;
        bool omitsSoftSets = soft.Length > 0 && block < averaged.Length;
        if (outOfRange || omitsSoftSets)
        {
            throw new InvalidInputException(
                $"A block must hold from 1 to {averaged.Length} sets, and all of them where the constraints may be inconsistent.");
        }

        double preferred = options.Memory is { Extrapolates: true } ? 1 : DefaultParallelStep;
        double mu = options.StepWithin(preferred, 2, inclusive: false, "in parallel projections");
        FixedPointMap[] MapsAt(Pace pace) => [Average(averaged, block, pace.Step), .. hard.Length == 0 ? [] : new[] { Layer.Prox(kept, 1) }];
        return Composition.Fit(MapsAt, mu, options) with
        {
            Cycle = (averaged.Length + block - 1) / block,
            Conditions = soft.Length > 0 ? new(kept, soft, []) : InEverySet(model),
        };
    }

    private static Conditions InEverySet(Model model) => new(new Sum([]), [], [.. model.Parts.Select(part => (part, (Tensor?)null))]);

    private static bool IsSquaredDistance(Part part) => part.F is Distance { IsSquared: true } && part.L.FrameBound == 1;

    private static bool IsSet(Part part) => part.Whole.HasProx && part.IsConstraint;

    private static Layer Average(Part[] parts, int block, double mu)
    {
        Function[] sets = [.. parts.Select(part => part.Whole)];
        return new(mu / 2, (x, n) =>
        {
            using Loan a = x.Borrow(out Tensor mean), b = x.Borrow(out Tensor projection);
            mean.Set(0);
            double total = 0;
            for (int member = 0; member < block; member++)
            {
                int i = (int)(((long)n * block + member) % sets.Length);
                sets[i].Prox(x, 1, projection);
                mean.Add(parts[i].Weight, projection);
                total += parts[i].Weight;
            }

            x.Set(1 - mu, x, mu / total, mean);
        });
    }
}
