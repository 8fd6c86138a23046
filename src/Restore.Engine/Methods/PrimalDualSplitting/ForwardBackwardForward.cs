using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods.PrimalDualSplitting;

/// <summary>The primal-dual forward-backward-forward method: Glaudin (5.74). By default it runs on the objective times a balance.</summary>
internal sealed class ForwardBackwardForward(DualSplit split, Pace pace, Tensor x) : Iteration
{
    private const double NaturalStepsPerBalance = 3;

    // The theorem excludes the bound itself.
    private const double ShareOfBound = 0.99;

    private readonly Sum h = split.H;
    private readonly Tensor[] v = DualSplit.Duals(split.Proximal, x);
    private readonly Tensor[] p2 = DualSplit.Duals(split.Proximal, x);
    private readonly Tensor p1 = x.Like();
    private readonly Tensor before = x.Like();
    private readonly Tensor after = x.Like();

    public override Tensor Estimate => x;

    public override Tensor[] State => [x, .. v];

    public static Plan Fit(Model model, SolverOptions options)
    {
        var split = DualSplit.Of(model, options.Activation, joined => joined.HasProx);
        double balance = options.LeavesSteps ? NaturalStepsPerBalance * model.Scale?.Step ?? 1 : 1;
        double beta = Math.Sqrt(split.Proximal.Sum(part => part.Norm * part.Norm)) + balance * split.Beta;
        double preferred = beta > 0 ? ShareOfBound / beta : model.NaturalStep / balance;
        double step = options.StepWithin(preferred, 1 / beta, inclusive: false, "for these operators");
        double relaxation = Require.Within(options.Relaxation ?? 1, 1, inclusive: true, "The relaxation", "in forward-backward-forward");
        var pace = new Pace(step, relaxation) { Balance = balance };
        return new(start => new ForwardBackwardForward(split, pace, start), options.Memory) { Warnings = split.Warnings, Pace = pace, MayBalance = true };
    }

    public override Conditions Conditions() => split.ConditionsWith(v);

    public override Sides[] Sides() => [new([new(x, 1 / pace.Balance)], [.. v.Select(dual => new Weighed(dual, pace.Balance))])];

    public override void Retune(Pace next) => pace = next;

    public override void Advance(int n)
    {
        double step = pace.Step * pace.Balance, dualStep = pace.Step / pace.Balance, relaxation = pace.Relaxation;
        Forward(x, v, before);
        p1.Set(1, x, -step, before);
        split.F.Prox(p1, step, p1);
        for (int i = 0; i < v.Length; i++)
        {
            Part g = split.Proximal[i];
            using Loan a = g.L.Image(x, out Tensor atX), b = g.L.Image(p1, out Tensor atP);
            p2[i].Set(1, v[i], dualStep, atX);
            DualSplit.ConjugateProx(g, p2[i], dualStep);

            // v - y2 + q2
            atP.Set(1, p2[i], dualStep, atP, -dualStep, atX);
            v[i].Set(1 - relaxation, v[i], relaxation, atP);
        }

        // x - y1 + q1
        Forward(p1, p2, after);
        after.Set(1, p1, -step, after, step, before);
        x.Set(1 - relaxation, x, relaxation, after);
    }

    private void Forward(Tensor point, Tensor[] duals, Tensor result)
    {
        h.Gradient(point, result);
        DualSplit.AddAdjoints(split.Proximal, duals, result);
    }
}
