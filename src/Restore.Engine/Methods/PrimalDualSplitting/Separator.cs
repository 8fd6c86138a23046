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
    // A gradient step must stay below one over the term's Lipschitz constant.
    private const double ShareOfGradientBound = 0.9;

    private readonly Function f;
    private readonly Entropy entropy;
    private readonly double gamma;
    private readonly Part[] parts;
    private readonly (double Mu, Entropy? Distance)[] uses;

    private Separator(Function f, Entropy entropy, double gamma, Part[] parts, (double, Entropy?)[] uses, Tensor x)
    {
        this.f = f;
        this.entropy = entropy;
        this.gamma = gamma;
        this.parts = parts;
        this.uses = uses;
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

    /// <summary>Checks the steps, and returns how to make the separator for a start.</summary>
    public static Func<Tensor, Separator> Fit(Model model, DualSplit split, Entropy entropy, SolverOptions options)
    {
        Part[] parts = [.. split.Proximal, .. split.Explicit];
        double? gamma = options.Step is { } step ? Require.Positive(step, "The step") : null;
        Array.ForEach(parts, part => options.StepOf(part));
        foreach (Part part in split.Explicit.Where(part => options.StepOf(part) is not null))
        {
            double bound = 1 / (part.Weight * part.F.Lipschitz!.Value);
            Require.Within(options.StepOf(part)!.Value, bound, inclusive: false, $"The step of {part}", "for a gradient step");
        }

        (double Mu, Entropy? Distance) UseOf(Part part, double mobility)
        {
            Entropy? own = split.Explicit.Contains(part) ? null : DistanceFor(part, entropy);
            double natural = own is null
                ? ShareOfGradientBound / (part.Weight * part.F.Lipschitz!.Value)
                : 1 / (part.Weight * part.F.Curvature) ?? model.NaturalStep;
            double preferred = own == entropy ? natural / mobility : natural;
            return (options.StepOf(part) ?? preferred, own);
        }

        return x =>
        {
            // A Bregman step gamma moves x about as far as a Euclidean step of gamma times this mobility.
            double mobility = Mobility(entropy, x);
            double primalStep = gamma ?? model.NaturalStep / mobility;
            return new(split.F, entropy, primalStep, parts, [.. parts.Select(part => UseOf(part, mobility))], x);
        };
    }

    public static double Mobility(Entropy entropy, Tensor x) => entropy.DualProduct(x, 1, 1) / (x.Shape.Count * x.Components);

    /// <summary>Finds the normals at x, whose slope is <paramref name="slope"/>, and returns by how much (x, v) violates the half-space.</summary>
    public double Place(Tensor x, Tensor slope)
    {
        // The violation is a sum of products of differences, which loses no digits near the solution.
        using Loan a = x.Borrow(out Tensor pull), b = x.Borrow(out Tensor dual);
        pull.Set(0);
        DualSplit.AddAdjoints(parts, V, pull);
        dual.Set(1, slope, -gamma, pull);
        f.BregmanProx(entropy, dual, gamma, 1, A);
        entropy.ToDual(A, dual);
        Normal.Set(1 / gamma, slope, -1 / gamma, dual);
        double violation = default(InnerProduct).Over(x, Normal, A);
        Normal.Add(-1, pull);
        for (int k = 0; k < parts.Length; k++)
        {
            violation += PlaceTerm(k, x);
        }

        return violation;
    }

    /// <summary>The entropy of a term's prox: the method's, if the term is its distance on a positive image.</summary>
    private static Entropy DistanceFor(Part part, Entropy entropy)
    {
        bool staysPositive = entropy.Lower == 0 && part.L.IsPositive;
        return staysPositive && part.F is Separable { DistanceOf: var distance } && distance == entropy ? entropy : Entropy.Euclidean;
    }

    private double PlaceTerm(int k, Tensor x)
    {
        Part part = parts[k];
        Tensor b = DualNormals[k];
        (double mu, Entropy? distance) = uses[k];
        using Loan first = part.L.Image(x, out Tensor l);
        using Loan second = l.Borrow(out Tensor star);
        using Loan third = l.Borrow(out Tensor work);
        if (distance is null)
        {
            part.F.Gradient(l, star);
            b.Set(1, l, -mu * part.Weight, star, mu, V[k]);
            part.F.Gradient(b, star);
            star.Set(part.Weight, star);
        }
        else
        {
            distance.ToDual(l, star, -mu, V[k], 1);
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
