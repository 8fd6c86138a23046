using Restore.Engine.Problems;

namespace Restore.Engine.Methods;

/// <summary>
/// z = prox_(gamma g) y, x = prox_(gamma f) (2 z - y), y += lambda (x - z): Glaudin (5.73), Combettes (5.5).
/// With lambda = 2 it is the Peaceman-Rachford method, which converges only under a mean: Glaudin (2.108).
/// </summary>
internal sealed class DouglasRachford(Function f, Function g, Pace pace, Tensor y) : Iteration
{
    private const int MostTermsToPartition = 12;
    private const double DefaultRelaxation = 1.9;
    private const double NaturalStepsPerStep = 10;

    private readonly Tensor x = y.Copy();
    private readonly Tensor z = y.Like();
    private Tensor? dual;

    public override Tensor Estimate => x;

    public override Tensor[] State => [y];

    public static Plan Fit(Model model, SolverOptions options)
    {
        double relaxation = Composition.Relaxation(options.Relaxation, DefaultRelaxation, averaging: 0.5, options.Memory);
        return Fit(model, options, relaxation, options.Memory);
    }

    public static Plan FitPeaceman(Model model, SolverOptions options)
    {
        MemoryRule memory = options.Memory ?? MemoryRule.Mean(0.8, 0.2);
        return Fit(model, options, 2, memory) with
        {
            Warnings = memory.Damps ? [] : ["Without a mean, peaceman-rachford may cycle for ever. Use --memory mean:0.8,0.2."],
        };
    }

    public override Conditions Conditions() => new(f, [], [(new Part(0, 1, g, LinearOperator.Identity, y.Shape), Dual())]);

    public override Sides[] Sides() => [new([new(z, 1 / pace.Step)], [new(Dual(), pace.Step)])];

    public override void Retune(Pace next)
    {
        if (next.Step != pace.Step)
        {
            y.Set(next.Step, Dual(), 1, z);
        }

        pace = next;
    }

    public override void Advance(int n)
    {
        g.Prox(y, pace.Step, z);
        x.Set(2, z, -1, y);
        f.Prox(x, pace.Step, x);
        y.Set(1, y, pace.Relaxation, x, -pace.Relaxation, z);
    }

    private static Plan Fit(Model model, SolverOptions options, double relaxation, MemoryRule? memory)
    {
        (Function f, Function g) = Halves(model);
        var pace = new Pace(Require.Positive(options.Step ?? NaturalStepsPerStep * model.NaturalStep, "The step"), relaxation);
        return new(start => new DouglasRachford(f, g, pace, start), memory) { Pace = pace, MayBalance = true };
    }

    /// <summary>Two sums with a prox each. g takes the smooth terms if it can, and otherwise the last ones.</summary>
    private static (Function F, Function G) Halves(Model model)
    {
        Part[] parts = model.Parts;

        // A choice has one bit for each term, which is set if the term goes to g.
        int smooth = parts.Take(MostTermsToPartition).Select((part, i) => part.IsSmooth ? 1 << i : 0).Sum();
        int all = (1 << parts.Length) - 1;
        IEnumerable<int> choices = Enumerable.Range(1, parts.Length <= MostTermsToPartition ? all : 0)
            .OrderBy(inG => inG == all)
            .ThenBy(inG => int.PopCount(inG ^ smooth))
            .ThenByDescending(inG => inG);
        foreach (int inG in choices)
        {
            bool IsInG(int i) => (inG >> i & 1) == 1;
            if (model.ProxOf([.. parts.Where((_, i) => !IsInG(i))]) is { } f
                && model.ProxOf([.. parts.Where((_, i) => IsInG(i))]) is { } g)
            {
                return (f, g);
            }
        }

        Part obstacle = parts.FirstOrDefault(part => model.ProxOf([part]) is null) ?? parts[^1];
        throw new UnsuitedException($"the terms do not fall into two sums with a prox each, because of {obstacle}");
    }

    /// <summary>The slope of g at z, both of which y holds.</summary>
    private Tensor Dual()
    {
        dual ??= y.Like();
        g.Prox(y, pace.Step, z);
        dual.Set(1 / pace.Step, y, -1 / pace.Step, z);
        return dual;
    }
}
