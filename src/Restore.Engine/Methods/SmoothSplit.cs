using Restore.Engine.Functions;
using Restore.Engine.Operators;
using Restore.Engine.Problems;

namespace Restore.Engine.Methods;

/// <summary>A problem as f + g, with f used through its prox and g through its gradient.</summary>
internal sealed record SmoothSplit(Function F, Sum G, Part[] Smooth)
{
    // A default step keeps within this share of its bound, and within this multiple of 1 / beta.
    private const double ShareOfBound = 0.95;
    private const double LongestDefaultStep = 1.9;

    /// <summary>The Lipschitz constant of the gradient of g, which may be infinite.</summary>
    public double Beta => G.Lipschitz!.Value;

    public Conditions Conditions => new(F, Smooth, []);

    /// <param name="model">The problem.</param>
    /// <param name="activation">Proximal moves every smooth term that acts on x itself into f, if f still has a prox.</param>
    /// <param name="suits">What the method needs of f.</param>
    public static SmoothSplit Of(Model model, Activation activation, Func<Function, bool> suits)
    {
        bool ActsOnX(Part part) => Chain.Links(part.L) is [] or [Unknown];
        bool PrefersProx(Part part) => activation == Activation.Proximal || !part.HasConstant;
        bool IsOnlyGradient(Part part) => part.IsSmooth && model.Parts.Count(other => other.IsSmooth) <= 1 && part.HasConstant;

        IEnumerable<Part> candidates = model.Parts
            .Where(part => !part.IsSmooth || (ActsOnX(part) && PrefersProx(part)))
            .OrderBy(part => part.IsSmooth)
            .ThenBy(part => part.F is Separable { IsDivergence: true, Data.IsConstant: false })
            .Where(part => !IsOnlyGradient(part));
        Function f = model.Gather(candidates, suits, out Part[] rest);
        return rest.FirstOrDefault(part => !part.IsSmooth) is { } rough
            ? throw new UnsuitedException($"{rough} is not smooth, and has no prox that this method can use beside the other terms")
            : new(f, Model.SumOf(rest), rest);
    }

    public SmoothSplit WithConstant() => Smooth.FirstOrDefault(part => !part.HasConstant) is { } steep
        ? throw new UnsuitedException($"the gradient of {steep} has no Lipschitz constant")
        : this;

    /// <summary>A likelihood's gradient does not push a negative mean back, so something else must keep x positive.</summary>
    public SmoothSplit KeptInDomain(Entropy entropy)
    {
        bool mayTurnNegative = entropy.Lower < 0 && F is not Constrained { KeepsPositive: true };
        if (mayTurnNegative && Smooth.FirstOrDefault(part => part.F is Separable { NeedsPositive: true }) is { } exposed)
        {
            throw new UnsuitedException($"{exposed} needs a positive argument, and no box with a lower bound of 0 keeps it so");
        }

        return this;
    }

    /// <summary>The step of a forward-backward method: below 2 / beta, or up to 4 / beta with under-relaxation. Glaudin (4.75).</summary>
    public static double Step(SolverOptions options, double beta, double natural)
    {
        double relaxation = Require.Positive(options.Relaxation ?? 1, "The relaxation");
        double room = options.Memory?.Room ?? 1;
        Require.Within(relaxation, 2 * room, inclusive: false, "The relaxation", "in a forward-backward method with this memory");
        double bound = (4 - 2 * relaxation / room) / beta;
        double share = room < 1 ? 1 : ShareOfBound;
        double longest = options.Memory is { Extrapolates: true } ? 1 : LongestDefaultStep;
        double preferred = beta == 0 ? natural : Math.Min(share * bound, longest / beta);
        string inertia = room < 1 ? " with this inertia" : "";
        string reason = $"at a relaxation of {relaxation}{inertia}; a smaller relaxation allows a longer step";
        return options.StepWithin(preferred, bound, inclusive: options.Memory is { AllowsBound: true }, reason);
    }
}
