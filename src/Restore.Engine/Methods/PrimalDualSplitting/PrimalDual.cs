using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods.PrimalDualSplitting;

/// <summary>The forward-backward method in a renormed primal-dual space: Glaudin (5.76), relaxed and in a metric as in (4.84).</summary>
internal sealed class PrimalDual(DualSplit split, Pace pace, Operand metric, Tensor x) : Iteration
{
    // The conditions are strict, so the defaults keep clear of their bounds.
    private const double Headroom = 1.01;
    private const double ShareOfRoom = 0.99;
    private const double ShareOfRelaxationBound = 0.95;

    // What the default tau leaves to the dual steps, in units of one over the natural step.
    private const double DualReserve = 0.3;

    // Keeps the dual step of a zero operator finite.
    private const double LeastSquaredNorm = 1e-30;

    private readonly Sum h = split.H;
    private readonly Tensor[] v = DualSplit.Duals(split.Proximal, x);
    private readonly Tensor p = x.Like();
    private readonly Tensor z = x.Like();

    public override Tensor Estimate => x;

    public override Tensor[] State => [x, .. v];

    /// <remarks>The condition, 1 / tau - sum sigma_i |L_i|^2 &gt; beta / 2, is Condat's. It admits all that (5.75) does.</remarks>
    public static Plan Fit(Model model, SolverOptions options)
    {
        var split = DualSplit.Of(model, options.Activation, f => options.Metric is null ? f.HasProx : f.IsSeparable, takesParallelSums: true);
        var metric = new DiagonalMetric(options, model.Grid);
        double beta = split.Beta;
        double given = split.Proximal.Sum(part => options.StepOf(part) is { } sigma ? Load(part, Checked(part, sigma), 0.5) : 0);
        double reserve = split.Proximal.Length > 0 || beta == 0 ? DualReserve / model.NaturalStep : 0;
        double preferred = 1 / (beta + Headroom * given + reserve) / metric.Largest;
        double tauBound = 1 / (beta / 2 + given) / metric.Largest;
        double tau = options.StepWithin(preferred, tauBound, inclusive: false, "for these operators and term steps");

        // The terms without a step of their own share most of what the condition leaves.
        double room = 1 / (tau * metric.Largest) - given;
        double spare = room > Headroom * beta ? room - beta : (room - beta / 2) / 2;
        int sharers = split.Proximal.Count(part => options.StepOf(part) is null);
        double share = ShareOfRoom * spare / sharers;
        double SigmaOf(Part part) => options.StepOf(part) ?? 1 / (Math.Max(part.Norm * part.Norm, LeastSquaredNorm) / share + Softness(part));
        double[] sigmas = [.. split.Proximal.Select(SigmaOf)];

        double bound = 2 - 1 / (2 * Cocoercivity(split, 1 / (tau * metric.Largest), sigmas));
        double preferredRelaxation = Math.Max(1, ShareOfRelaxationBound * bound);
        var pace = new Pace(tau, Composition.Relaxation(options.Relaxation, preferredRelaxation, 1 / bound, options.Memory)) { TermSteps = sigmas };
        return new(start => new PrimalDual(split, pace, metric.On(start), start), options.Memory)
        {
            Warnings = split.Warnings,
            Pace = pace,
            MayBalance = options.Relaxation is null || double.IsInfinity(Cocoercivity(split, 1 / (tau * metric.Largest), sigmas)),
        };
    }

    public override Conditions Conditions() => split.ConditionsWith(v);

    public override Sides[] Sides() => [new([new(x, 1 / pace.Step)], [.. v.Zip(pace.TermSteps, (dual, sigma) => new Weighed(dual, 1 / sigma))])];

    public override void Retune(Pace next) => pace = next;

    public override void Advance(int n)
    {
        double tau = pace.Step, relaxation = pace.Relaxation;
        double[] sigmas = pace.TermSteps;
        h.Gradient(x, p);
        DualSplit.AddAdjoints(split.Proximal, v, p);
        new Multiply((float)-tau).Run(p, p, metric, x);
        split.F.Prox(p, tau, metric, p);
        z.Set(2, p, -1, x);
        x.Set(1 - relaxation, x, relaxation, p);
        for (int i = 0; i < v.Length; i++)
        {
            using Loan loan = split.Proximal[i].L.Image(z, out Tensor q);
            if (split.Proximal[i].F is ParallelSum sum)
            {
                using Loan other = q.Borrow(out Tensor lent);
                sum.Lend(v[i], split.Proximal[i].Weight, lent);
                q.Add(-1, lent);
            }

            q.Set(1, v[i], sigmas[i], q);
            DualSplit.ConjugateProx(split.Proximal[i], q, sigmas[i]);
            v[i].Set(1 - relaxation, v[i], relaxation, q);
        }
    }

    /// <summary>The Lipschitz constant of the D^-1 of a parallel sum, which is a gradient step on its dual variable.</summary>
    private static double Softness(Part part) => part.F is ParallelSum sum ? sum.Softness / part.Weight : 0;

    private static double Checked(Part part, double sigma) =>
        Require.Within(sigma, 2 / Softness(part), inclusive: false, $"The step of {part}", "for its conjugate");

    /// <summary>What a dual step takes of 1 / tau, if the gradient steps are to be so cocoercive.</summary>
    private static double Load(Part part, double sigma, double cocoercivity) =>
        sigma * cocoercivity * Softness(part) is < 1 and var used ? sigma * part.Norm * part.Norm / (1 - used) : double.PositiveInfinity;

    /// <summary>The largest multiple of the gradients' Lipschitz constants that the metric exceeds. Over 1/2, the method converges.</summary>
    private static double Cocoercivity(DualSplit split, double inverseTau, double[] sigmas)
    {
        const int Halvings = 50;
        double beta = split.Beta;
        double Slack(double trial) => inverseTau - split.Proximal.Select((part, i) => Load(part, sigmas[i], trial)).Sum();
        double softest = split.Proximal.Select((part, i) => sigmas[i] * Softness(part)).DefaultIfEmpty().Max();
        if (softest == 0)
        {
            return Slack(0) / beta;
        }

        double low = 0, high = 1 / softest;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Slack(middle) >= middle * beta ? (middle, high) : (low, middle);
        }

        return low;
    }
}
