using Restore.Engine.Problems;

namespace Restore.Engine.Methods.PrimalDualSplitting;

/// <summary>Projects (x, v) onto the <see cref="Separator"/>, with relaxation: Glaudin (5.77). By default it runs on the objective times a balance.</summary>
internal sealed class Projective(Separator separator, Pace pace, Tensor x) : Iteration
{
    private const double DefaultRelaxation = 1.9;

    public override Tensor Estimate => x;

    public override Tensor[] State => [x, .. separator.V];

    public static Plan Fit(Model model, SolverOptions options)
    {
        var split = DualSplit.Of(model, options.Activation, joined => joined.HasProx);
        double relaxation = Composition.Relaxation(options.Relaxation, DefaultRelaxation, averaging: 0.5, options.Memory);
        Pace pace = Separator.Fit(model, split, options, relaxation);
        pace = options.LeavesSteps && model.Scale is not null ? pace : pace with { Balance = 1 };
        return new(start => new Projective(new(split, Entropy.Euclidean, options, pace, start), pace, start), options.Memory)
        {
            Warnings = split.Warnings,
            Pace = pace,
            MayBalance = true,
        };
    }

    public override Conditions Conditions() => separator.Conditions;

    public override Sides[] Sides() => separator.SidesAt(x, pace.Balance);

    public override void Retune(Pace next)
    {
        pace = next;
        separator.Retune(next);
    }

    public override void Advance(int n)
    {
        double violation = separator.Place(x, x, n);
        double tau = pace.Balance * separator.Normal.Dot(separator.Normal);
        foreach (Tensor t in separator.DualNormals)
        {
            tau += t.Dot(t) / pace.Balance;
        }

        double theta = tau == 0 ? 0 : pace.Relaxation * Math.Max(0, violation) / tau;
        x.Add(-theta * pace.Balance, separator.Normal);
        for (int k = 0; k < separator.V.Length; k++)
        {
            separator.V[k].Add(-theta / pace.Balance, separator.DualNormals[k]);
        }
    }
}
