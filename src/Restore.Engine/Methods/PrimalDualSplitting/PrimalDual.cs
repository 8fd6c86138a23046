using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods.PrimalDualSplitting;

/// <summary>The forward-backward method in a renormed primal-dual space: Glaudin (5.76), relaxed and in a metric as in (4.84).</summary>
internal sealed class PrimalDual(DualSplit split, double tau, double[] sigmas, double relaxation, Operand metric, Tensor x) : Iteration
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
        var split = DualSplit.Of(model, options.Activation, f => options.Metric is null || f.IsSeparable);
        var metric = new DiagonalMetric(options.Metric, model.Grid);
        double beta = split.Beta;
        double given = split.Proximal.Sum(part => (options.StepOf(part) ?? 0) * part.Norm * part.Norm);
        double reserve = split.Proximal.Length > 0 || beta == 0 ? DualReserve / model.NaturalStep : 0;
        double preferred = 1 / (beta + Headroom * given + reserve) / metric.Largest;
        double tauBound = 1 / (beta / 2 + given) / metric.Largest;
        double tau = options.StepWithin(preferred, tauBound, inclusive: false, "for these operators and term steps");

        // The terms without a step of their own share most of what the condition leaves.
        double room = 1 / (tau * metric.Largest) - given;
        double spare = room > Headroom * beta ? room - beta : (room - beta / 2) / 2;
        int sharers = split.Proximal.Count(part => options.StepOf(part) is null);
        double share = ShareOfRoom * spare / sharers;
        double SigmaOf(Part part) => options.StepOf(part) ?? share / Math.Max(part.Norm * part.Norm, LeastSquaredNorm);
        double[] sigmas = [.. split.Proximal.Select(SigmaOf)];

        double slack = 1 / (tau * metric.Largest) - split.Proximal.Select((part, i) => sigmas[i] * part.Norm * part.Norm).Sum();
        double bound = 2 - beta / 2 / slack;
        double preferredRelaxation = Math.Max(1, ShareOfRelaxationBound * bound);
        double relaxation = Composition.Relaxation(options.Relaxation, preferredRelaxation, 1 / bound, options.Memory);
        return new(start => new PrimalDual(split, tau, sigmas, relaxation, metric.On(start), start), options.Memory)
        {
            Warnings = split.Warnings,
        };
    }

    public override void Advance(int n)
    {
        h.Gradient(x, p);
        DualSplit.AddAdjoints(split.Proximal, v, p);
        new Multiply((float)-tau).Run(p, p, metric, x);
        split.F.Prox(p, tau, metric, p);
        z.Set(2, p, -1, x);
        x.Set(1 - relaxation, x, relaxation, p);
        for (int i = 0; i < v.Length; i++)
        {
            using Loan loan = split.Proximal[i].L.Image(z, out Tensor q);
            q.Set(1, v[i], sigmas[i], q);
            DualSplit.ConjugateProx(split.Proximal[i], q, sigmas[i]);
            v[i].Set(1 - relaxation, v[i], relaxation, q);
        }
    }
}
