using Restore.Engine.Entropies;
using Restore.Engine.Problems;

namespace Restore.Engine.Methods.PrimalDualSplitting;

/// <summary>
/// Projects the start onto the intersection of the <see cref="Separator"/> and the half-space that the last
/// iterate is the projection onto, and so finds the Kuhn-Tucker point nearest the start: Nguyen (2.4), (2.11), (3.37).
/// </summary>
internal sealed class BregmanHaugazeau : BregmanProjective
{
    // Two directions count as parallel when their squared cosine is this near to 1.
    private const double ParallelTolerance = 1e-6;

    private readonly Tensor firstSlope, back;

    private BregmanHaugazeau(DualSplit split, Entropy entropy, SolverOptions options, Pace pace, Tensor start)
        : base(split, entropy, options, pace, start)
    {
        firstSlope = Slope.Copy();
        back = Slope.Like();
    }

    public static new Plan Fit(Model model, SolverOptions options)
    {
        // The distance decides which solution is the nearest, so it is not balanced again.
        (DualSplit split, Entropy entropy) = Split(model, options);
        Pace pace = Separator.Fit(model, split, options, relaxation: 1);
        return new(start => new BregmanHaugazeau(split, entropy, options, pace, start), null) { Entropy = entropy, Pace = pace };
    }

    public override void Advance(int n)
    {
        double violation = Separator.Place(X, Slope, n);
        if (!(violation > 0))
        {
            return;
        }

        // The second direction leads back to the start, where the dual variables were zero.
        Tensor[] v = Separator.V;
        Tensor[] t = Separator.DualNormals;
        back.Set(1, firstSlope, -1, Slope);
        var extra = new Gram(
            DualProduct(t, t),
            -DualProduct(t, v) / DualMobility,
            DualProduct(v, v) / (DualMobility * DualMobility));
        var search = new DualSearch(Entropy, Slope, X, Separator.Normal, back);
        Pair c = search.Solve(new(violation, 0), extra, secondIsFixed: false);
        if (c.Second > 1 || IsParallel(extra))
        {
            // The older half-space does not bind, so project the start onto the separator alone.
            c = search.Solve(new(violation, 0), extra, secondIsFixed: true, startOfSecond: 1);
        }

        Slope.Add(c.Second, back);
        foreach (Tensor dual in v)
        {
            dual.Set(1 - c.Second, dual);
        }

        Move(c.First);
    }

    private bool IsParallel(Gram extra)
    {
        double mixed = extra.Mixed + Entropy.DualProduct(X, Separator.Normal, back);
        double first = extra.First + Entropy.DualProduct(X, Separator.Normal, Separator.Normal);
        double second = extra.Second + Entropy.DualProduct(X, back, back);
        return Math.Pow(mixed, 2) >= (1 - ParallelTolerance) * first * second;
    }
}
