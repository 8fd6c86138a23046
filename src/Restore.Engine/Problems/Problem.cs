using Restore.Engine.Problems;

namespace Restore.Engine;

/// <summary>A sum of terms to minimise over one or more images.</summary>
/// <param name="Shape">The size of each unknown image.</param>
/// <param name="Terms">The summands.</param>
public sealed record Problem(Shape Shape, IReadOnlyList<Term> Terms)
{
    /// <summary>How many images are sought. <see cref="LinearOperator.Unknown"/> picks one of them.</summary>
    public int Unknowns { get; init; } = 1;

    /// <summary>Open by default.</summary>
    public Boundary Boundary { get; init; }

    /// <summary>The first iterate: an image for each unknown. By default it is zero, or of the data's size for a method that keeps it positive.</summary>
    public IReadOnlyList<Volume>? Start { get; init; }

    /// <summary>Checks the terms and places them on the grid that the boundary needs.</summary>
    internal Model Prepare()
    {
        bool hasPixels = Shape.Depth >= 1 && Shape.Height >= 1 && Shape.Width >= 1;
        if (Terms.Count == 0 || Unknowns < 1 || !hasPixels)
        {
            throw new InvalidInputException("A problem needs a shape, at least one unknown and at least one term.");
        }

        bool IsUnfit(Volume image) => image.Shape != Shape || !image.Pixels.All(float.IsFinite);
        if (Start is not null && (Start.Count != Unknowns || Start.Any(IsUnfit)))
        {
            throw new InvalidInputException($"The start must be {Unknowns} image(s) of {Shape}, with no NaN.");
        }

        OpenBoundary? open = Boundary == Boundary.Open ? new(Shape, Terms) : null;
        return new([.. Terms.Select((term, index) => Place(term, index, open))], open?.Grid ?? Shape, Unknowns);
    }

    private Part Place(Term term, int index, OpenBoundary? open)
    {
        try
        {
            LinearOperator map = term.Operator ?? LinearOperator.Identity;
            Function f = term.Data is null ? term.Function : term.Function.WithData(term.Data);
            map.Check(Shape);
            f.Check(map.Range(Shape, Unknowns).Shape);
            (f, map) = open?.Place(f, map) ?? (f, map);
            return new(index, Require.Positive(term.Weight, "its weight"), f, map, open?.Grid ?? Shape);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"Term {index + 1} ({term.Function.Name}): {error.Message}", error);
        }
    }
}
