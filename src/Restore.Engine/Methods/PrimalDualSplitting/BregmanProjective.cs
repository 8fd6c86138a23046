using Restore.Engine.Entropies;
using Restore.Engine.Problems;

namespace Restore.Engine.Methods.PrimalDualSplitting;

/// <summary>
/// The Bregman projection of (x, v) onto the <see cref="Separator"/>, relaxed in the dual space: Nguyen (4.26).
/// The distance of the dual variables is Euclidean, scaled to balance the entropy at the start.
/// </summary>
internal class BregmanProjective : Iteration
{
    private Pace pace;

    protected BregmanProjective(DualSplit split, Entropy entropy, SolverOptions options, Pace pace, Tensor start)
    {
        Entropy = entropy;
        this.pace = pace;
        X = start;
        Slope = start.Like();
        entropy.ToDual(X, Slope);
        entropy.FromDual(Slope, X);
        Separator = new(split, entropy, options, pace, X);
    }

    public override Tensor Estimate => X;

    public override Tensor[] State => [X, .. Separator.V];

    protected Entropy Entropy { get; }

    protected Separator Separator { get; }

    protected Tensor X { get; }

    /// <summary>The entropy's slope at X. It is the true state: X is always exactly its image.</summary>
    protected Tensor Slope { get; }

    /// <summary>How far the dual variables move for a unit change of their slope.</summary>
    protected double DualMobility => Separator.Mobility / (pace.Balance * pace.Balance);

    public static Plan Fit(Model model, SolverOptions options)
    {
        (DualSplit split, Entropy entropy) = Split(model, options);
        double relaxation = Require.Within(options.Relaxation ?? 1, 1, inclusive: true, "The relaxation", "in bregman-projective");
        Pace pace = Separator.Fit(model, split, options, relaxation);
        return new(start => new BregmanProjective(split, entropy, options, pace, start), null) { Entropy = entropy, Pace = pace, MayBalance = true };
    }

    public override Conditions Conditions() => Separator.Conditions;

    public override Sides[] Sides() => Separator.SidesAt(X, pace.Balance);

    public override void Retune(Pace next)
    {
        pace = next;
        Separator.Retune(next);
    }

    public override void Advance(int n)
    {
        double violation = Separator.Place(X, Slope, n);
        if (violation > 0)
        {
            var search = new DualSearch(Entropy, Slope, X, Separator.Normal, default);
            var extra = new Gram(DualProduct(Separator.DualNormals, Separator.DualNormals), 0, 0);
            Pair lengths = search.Solve(new(violation, 0), extra, secondIsFixed: true);
            Move(pace.Relaxation * lengths.First);
        }
    }

    protected static (DualSplit Split, Entropy Entropy) Split(Model model, SolverOptions options)
    {
        Entropy entropy = options.Entropy ?? Entropy.Shannon;
        return (DualSplit.Of(model, Activation.Proximal, entropy.Suits), entropy);
    }

    protected double DualProduct(Tensor[] first, Tensor[] second)
    {
        double sum = 0;
        for (int k = 0; k < first.Length; k++)
        {
            sum += first[k].Dot(second[k]);
        }

        return DualMobility * sum;
    }

    /// <summary>Moves the slopes of x and v along the separator's normal.</summary>
    protected void Move(double length)
    {
        Slope.Add(length, Separator.Normal);
        Entropy.FromDual(Slope, X);
        for (int k = 0; k < Separator.V.Length; k++)
        {
            Separator.V[k].Add(length * DualMobility, Separator.DualNormals[k]);
        }
    }
}
