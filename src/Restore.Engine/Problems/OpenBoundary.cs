using Restore.Engine.Functions;
using Restore.Engine.Operators;
using Restore.Kernels.Fourier;

namespace Restore.Engine.Problems;

/// <summary>Places terms on a periodic grid whose margin lets the unknown extend past the frame.</summary>
internal sealed class OpenBoundary
{
    // Pixels that no blur sees, where differences are left out, so that opposite edges stay apart.
    private const int Gap = 4;

    private readonly Shape frame;

    public OpenBoundary(Shape frame, IReadOnlyList<Term> terms)
    {
        this.frame = frame;
        var reach = Shape.From(axis => frame[axis] > 1 ? terms.Max(term => term.Operator?.Reach(axis) ?? 0) : 0);
        int Margin(int axis) => reach[axis] > 0 ? reach[axis] + Gap : 0;
        Grid = reach == default ? frame : FastSizes.AtLeast(Shape.From(axis => frame[axis] + Margin(axis)));
    }

    public Shape Grid { get; }

    /// <summary>The function and the operator of a term, as they act on the grid.</summary>
    public (Function F, LinearOperator L) Place(Function f, LinearOperator map)
    {
        if (Grid == frame)
        {
            return (f, map);
        }

        if (f is ParallelSum sum)
        {
            (f, map) = Place(sum.Inner, map);
            return (sum.Of(f), map);
        }

        map = map.WithMarginAfter(frame);
        LinearOperator[] links = Chain.Links(map);

        // A user's own operator was written for the frame, and so is given only that.
        if (Array.FindIndex(links, link => link.IsUsersOwn) is >= 0 and int first)
        {
            return (f, Chain.Of([.. links[..first], new Crop(frame), .. links[first..]]));
        }

        bool wraps = Enumerable.Range(0, 3).Any(axis => map.Reach(axis) > 0);
        return (f switch
        {
            Separable fit when f.IsTiedToFrame => fit.Weighted(Ones(frame, _ => true), Region.All(frame)),
            _ when !f.IsTiedToFrame && !wraps => f,
            Separable prior => prior.Weighted(AwayFromSeams(), null),
            GroupNorm prior => new GroupNorm(prior.Rho, prior.Scale) { Weights = AwayFromSeams() },
            _ => new Composed(1, f, new Crop(frame), Grid),
        }, map);
    }

    private static Volume Ones(Shape shape, Func<Shape, bool> where) => new(shape, [.. Enumerable.Range(0, (int)shape.Count)
        .Select(i => where(new(i / shape.Width / shape.Height, i / shape.Width % shape.Height, i % shape.Width)) ? 1f : 0)]);

    private Volume AwayFromSeams() => Ones(Grid, at => !IsAtSeam(at, 0) && !IsAtSeam(at, 1) && !IsAtSeam(at, 2));

    private bool IsAtSeam(Shape at, int axis) => Grid[axis] > frame[axis] && at[axis] - (frame[axis] + Grid[axis] + 1) / 2 is -1 or 0;
}
