using Restore.Engine.Problems;

namespace Restore.Engine.Methods.PrimalDualSplitting;

/// <summary>Projects (x, v) onto the <see cref="Separator"/>, with relaxation: Glaudin (5.77).</summary>
internal sealed class Projective(Separator separator, double relaxation, Tensor x) : Iteration
{
    private const double DefaultRelaxation = 1.9;

    public override Tensor Estimate => x;

    public override Tensor[] State => [x, .. separator.V];

    public static Plan Fit(Model model, SolverOptions options)
    {
        var split = DualSplit.Of(model, options.Activation, _ => true);
        var separator = Separator.Fit(model, split, Entropy.Euclidean, options);
        double relaxation = Composition.Relaxation(options.Relaxation, DefaultRelaxation, averaging: 0.5, options.Memory);
        return new(start => new Projective(separator(start), relaxation, start), options.Memory) { Warnings = split.Warnings };
    }

    public override void Advance(int n)
    {
        double violation = separator.Place(x, x);
        double tau = separator.Normal.Dot(separator.Normal);
        foreach (Tensor t in separator.DualNormals)
        {
            tau += t.Dot(t);
        }

        double theta = tau == 0 ? 0 : relaxation * Math.Max(0, violation) / tau;
        x.Add(-theta, separator.Normal);
        for (int k = 0; k < separator.V.Length; k++)
        {
            separator.V[k].Add(-theta, separator.DualNormals[k]);
        }
    }
}
