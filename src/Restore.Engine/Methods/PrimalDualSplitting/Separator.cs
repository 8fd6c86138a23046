using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Methods.PrimalDualSplitting;

/// <summary>
/// The half-space that the projective methods place between (x, v) and every Kuhn-Tucker point:
/// Glaudin (5.77) and, with entropies, Nguyen (3.37).
/// </summary>
internal sealed class Separator
{
    private const double NaturalStepsPerStep = 3;

    // A gradient step must stay below one over the term's Lipschitz constant.
    private const double ShareOfGradientBound = 0.9;

    private readonly DualSplit split;
    private readonly Entropy entropy;
    private readonly ErrorTerms? errors;
    private readonly Part[] parts;
    private readonly Entropy?[] distances;
    private double gamma;
    private double[] mus = [];

    public Separator(DualSplit split, Entropy entropy, SolverOptions options, Pace pace, Tensor x)
    {
        this.split = split;
        this.entropy = entropy;
        errors = options.Errors;
        parts = [.. split.Proximal, .. split.Explicit];
        distances = [.. split.Proximal.Select(part => DistanceFor(part, entropy)), .. split.Explicit.Select(Entropy? (_) => null)];
        IsTermStepGiven = Array.ConvertAll(parts, part => options.StepOf(part) is not null);
        Mobility = entropy.Mobility(x);
        Retune(pace);
        V = DualSplit.Duals(parts, x);
        DualNormals = DualSplit.Duals(parts, x);
        A = x.Copy();
        Normal = x.Like();
    }

    /// <summary>The dual variables v*_k.</summary>
    public Tensor[] V { get; }

    /// <summary>a_n, which satisfies the constraints in f.</summary>
    public Tensor A { get; }

    /// <summary>t*_n = a* + sum L_k* b*_k.</summary>
    public Tensor Normal { get; }

    /// <summary>t_k = b_k - L_k a.</summary>
    public Tensor[] DualNormals { get; }

    /// <summary>The entropy's, at the start.</summary>
    public double Mobility { get; }

    public Conditions Conditions => split.ConditionsWith(V);

    private bool[] IsTermStepGiven { get; }

    /// <summary>Checks the steps that were given, and fills in the others.</summary>
    public static Pace Fit(Model model, DualSplit split, SolverOptions options, double relaxation)
    {
        double natural = (model.Scale is null ? 1 : NaturalStepsPerStep) * model.NaturalStep;
        double ProxStep(Part part) => options.StepOf(part) ?? (model.Scale is null ? 1 / (part.Weight * part.F.Curvature) : null) ?? natural;
        double GradientStep(Part part)
        {
            double bound = 1 / (part.Weight * part.F.Lipschitz!.Value);
            return options.StepOf(part) is { } given
                ? Require.Within(given, bound, inclusive: false, $"The step of {part}", "for a gradient step")
                : ShareOfGradientBound * bound;
        }

        return new(Require.Positive(options.Step ?? natural, "The step"), relaxation)
        {
            IsEuclidean = options.Step is null,
            TermSteps = [.. split.Proximal.Select(ProxStep), .. split.Explicit.Select(GradientStep)],
            Balance = natural,
        };
    }

    public void Retune(Pace pace)
    {
        gamma = pace.StepFor(Mobility);
        mus = [.. pace.TermSteps.Select((mu, k) => distances[k] == entropy && !IsTermStepGiven[k] ? mu / Mobility : mu)];
    }

    /// <summary>The sides of a metric in which x is so many times the size of v.</summary>
    public Sides[] SidesAt(Tensor x, double balance) => [new([new(x, 1 / balance)], [.. V.Select(dual => new Weighed(dual, balance))])];

    /// <summary>Finds the normals at x, whose slope is <paramref name="slope"/>, and returns by how much (x, v) violates the half-space.</summary>
    public double Place(Tensor x, Tensor slope, int n)
    {
        // The violation is a sum of products of differences, which loses no digits near the solution.
        using Loan a = x.Borrow(out Tensor pull), b = x.Borrow(out Tensor dual);
        pull.Set(0);
        DualSplit.AddAdjoints(parts, V, pull);
        Normal.Set(slope);
        errors?.AddTo(Normal, n, term: null);
        dual.Set(1, Normal, -gamma, pull);
        entropy.Prox(split.F, dual, gamma, 1, A);
        entropy.ToDual(A, dual);
        Normal.Set(1 / gamma, Normal, -1 / gamma, dual);
        double violation = default(InnerProduct).Over(x, Normal, A);
        Normal.Add(-1, pull);
        for (int k = 0; k < parts.Length; k++)
        {
            violation += PlaceTerm(k, x, n);
        }

        return violation;
    }

    /// <summary>The entropy of a term's prox: the method's, if the term is its distance on a positive image.</summary>
    private static Entropy DistanceFor(Part part, Entropy entropy)
    {
        bool staysPositive = entropy.Lower == 0 && part.L.IsPositive;
        return staysPositive && part.F is Separable { DistanceOf: var distance } && distance == entropy ? entropy : Entropy.Euclidean;
    }

    private double PlaceTerm(int k, Tensor x, int n)
    {
        Part part = parts[k];
        Tensor b = DualNormals[k];
        double mu = mus[k];
        Entropy? distance = distances[k];
        using Loan first = part.L.Image(x, out Tensor l);
        using Loan second = l.Borrow(out Tensor star);
        using Loan third = l.Borrow(out Tensor work);
        if (distance is null)
        {
            part.F.Gradient(l, star);
            b.Set(1, l, -mu * part.Weight, star, mu, V[k]);
            errors?.AddTo(b, n, part.Index);
            part.F.Gradient(b, star);
            star.Set(part.Weight, star);
        }
        else
        {
            distance.ToDual(l, star, -mu, V[k], 1);
            errors?.AddTo(star, n, part.Index);
            part.F.BregmanProx(distance, star, mu * part.Weight, 1, b);
            distance.ToDual(b, work);
            star.Set(1 / mu, star, -1 / mu, work);
        }

        double violation = default(InnerProduct).Over(l, star, b, V[k]);
        part.L.AddAdjoint(star, 1, Normal);
        part.L.Apply(A, work);
        b.Add(-1, work);
        return violation;
    }
}
