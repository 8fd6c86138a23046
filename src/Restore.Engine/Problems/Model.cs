using Restore.Engine.Functions;
using Restore.Engine.Operators;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Problems;

/// <summary>The terms of a problem on one periodic grid, and the ways in which they can be grouped.</summary>
internal sealed record Model(Part[] Parts, Shape Grid, int Unknowns = 1)
{
    private const double ConstraintTolerance = 1e-3;

    /// <summary>Null for the restoration of an image, which is in units of its own and has its own rules for steps and stops.</summary>
    public ProblemScale? Scale { get; init; }

    /// <summary>The scale of a step: the problem's, or else one over the largest typical curvature.</summary>
    public double NaturalStep => Scale?.Step ?? (Parts.Max(part => part.Whole.Curvature) is > 0 and double curvature ? 1 / curvature : 1);

    public static Sum SumOf(IEnumerable<Part> parts) => new([.. parts.Select(part => part.Whole)]);

    /// <summary>The hard constraints whose sets a point lies outside.</summary>
    public IEnumerable<Part> BrokenBy(Tensor x) => Parts.Where(part =>
    {
        if (!part.IsConstraint)
        {
            return false;
        }

        using Loan a = part.L.Image(x, out Tensor image), b = image.Borrow(out Tensor nearest);
        part.F.Prox(image, 1, nearest);
        double size = Scale?.SizeAt(x) ?? ProblemScale.Rms(x);
        double squaredSize = Math.Max(image.Dot(image), size * size * Grid.Count * Unknowns);
        return image.SquaredDistance(nearest) > ConstraintTolerance * ConstraintTolerance * squaredSize;
    });

    /// <summary>The sum of some parts as one function with a prox, or null if it has none in closed form.</summary>
    public Function? ProxOf(IReadOnlyList<Part> parts) => ProxOf(parts, Unknowns);

    /// <summary>
    /// Gathers as many of the candidates as share a prox, in order, and returns that function.
    /// <paramref name="rest"/> gets all other parts.
    /// </summary>
    public Function Gather(IEnumerable<Part> candidates, Func<Function, bool> suits, out Part[] rest)
    {
        List<Part> taken = [];
        Function gathered = new Sum([]);
        foreach (Part part in candidates)
        {
            // A function with only a Bregman prox can stand alone.
            Function? alone = taken is [] && part.L.IsIdentity ? part.Whole : null;
            if ((ProxOf([.. taken, part]) ?? alone) is { } joined && suits(joined))
            {
                taken.Add(part);
                gathered = joined;
            }
        }

        rest = [.. Parts.Except(taken)];
        return gathered;
    }

    private static Function? ProxOf(IReadOnlyList<Part> parts, int unknowns)
    {
        Part[] boxes = [.. parts.Where(part => part.L.IsIdentity && part.F is Indicator { IsSeparable: true })];
        Part[] others = [.. parts.Except(boxes)];
        Function? joined = others switch
        {
            [] => new Sum([]),
            [var only] when only.L.IsIdentity && only.F.HasProx => only.Whole,
            _ when others.All(part => part.IsLeastSquares) => new LeastSquares(others),
            _ when unknowns > 1 && others.All(part => Chain.Links(part.L) is [Unknown, ..]) => ByUnknown(others, unknowns),
            [var only] when only.Whole.HasProx => only.Whole,
            _ => null,
        };
        if (boxes.Length == 0)
        {
            return joined;
        }

        return joined is { IsSeparable: true } ? new Constrained(joined, [.. boxes.Select(part => ((Indicator)part.F).Set)]) : null;
    }

    private static PerUnknown? ByUnknown(Part[] parts, int unknowns)
    {
        Function[] functions = [.. Enumerable.Range(0, unknowns)
            .Select(k => ProxOf([.. parts.Where(part => UnknownOf(part) == k).Select(WithoutPick)], 1))
            .OfType<Function>()];
        return functions.Length == unknowns ? new(functions) : null;

        static int UnknownOf(Part part) => ((Unknown)Chain.Links(part.L)[0]).Index;

        static Part WithoutPick(Part part) => part with { L = Chain.Of(Chain.Links(part.L)[1..]) };
    }
}
