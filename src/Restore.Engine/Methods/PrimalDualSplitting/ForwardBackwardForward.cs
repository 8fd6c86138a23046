using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods.PrimalDualSplitting;

/// <summary>The primal-dual forward-backward-forward method: Glaudin (5.74).</summary>
internal sealed class ForwardBackwardForward(DualSplit split, double step, double relaxation, Tensor x) : Iteration
{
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
        var split = DualSplit.Of(model, options.Activation, _ => true);
        double beta = Math.Sqrt(split.Proximal.Sum(part => part.Norm * part.Norm)) + split.Beta;
        double preferred = beta > 0 ? ShareOfBound / beta : model.NaturalStep;
        double step = options.StepWithin(preferred, 1 / beta, inclusive: false, "for these operators");
        double relaxation = Require.Within(options.Relaxation ?? 1, 1, inclusive: true, "The relaxation", "in forward-backward-forward");
        return new(start => new ForwardBackwardForward(split, step, relaxation, start), options.Memory) { Warnings = split.Warnings };
    }

    public override void Advance(int n)
    {
        Forward(x, v, before);
        p1.Set(1, x, -step, before);
        split.F.Prox(p1, step, p1);
        for (int i = 0; i < v.Length; i++)
        {
            Part g = split.Proximal[i];
            using Loan a = g.L.Image(x, out Tensor atX), b = g.L.Image(p1, out Tensor atP);
            p2[i].Set(1, v[i], step, atX);
            DualSplit.ConjugateProx(g, p2[i], step);

            // v - y2 + q2
            atP.Set(1, p2[i], step, atP, -step, atX);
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
