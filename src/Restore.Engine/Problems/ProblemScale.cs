using Restore.Engine.Functions;
using Restore.Kernels.Gathers;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Problems;

/// <summary>
/// How large a problem's unknown and slopes are. Default steps and starts come from these alone, so that neither its units nor a factor
/// on its objective changes the path.
/// </summary>
/// <param name="Size">The typical magnitude of a pixel.</param>
/// <param name="Force">That of the slopes which balance at the minimum.</param>
internal sealed record ProblemScale(double Size, double Force)
{
    // A kink holds pixels to within a small part of their size, so its slope acts like that much more curvature.
    private const double StiffnessOfKink = 10;

    // A term that is weaker than another by more than this is faint beside it, or the other is stiff. Neither may set the step.
    private const double MostImbalance = 100;

    private const double LeastShareOfSize = 1e-3;

    /// <summary>The step that moves a pixel by its size under that slope.</summary>
    public double Step { get; init; } = Size / Force;

    /// <param name="model">The problem.</param>
    /// <param name="start">The first iterate, or zeros. It gives the size only where no term does.</param>
    public static ProblemScale Of(Model model, Tensor start)
    {
        using Loan loan = start.Borrow(out Tensor probe);
        double size = SizeOf(model, probe, part => part.F.Size(model.Grid.Count))
            ?? (Rms(start) is > 0 and var given ? given : SizeOf(model, probe, part => part.F.LooseSize) ?? 1);
        Noise(probe, seed: 1);
        probe.Set(size, probe, size / 2, 1);
        (double Force, bool IsKinked)[] terms =
        [
            .. model.Parts.Where(part => !part.IsConstraint)
                .Select(part => (Force: ForceOf(part, probe), IsKinked: !part.IsSmooth))
                .Where(term => term.Force is > 0 and < double.PositiveInfinity),
        ];
        double force = Balanced(terms.Select(term => term.Force), size);
        return new(size, force) { Step = size / Balanced(terms.Select(term => term.Force * (term.IsKinked ? StiffnessOfKink : 1)), size) };
    }

    /// <summary>The size of an estimate. One that is nearly 0 is measured against a small part of the usual size.</summary>
    public double SizeAt(Tensor x) => Math.Max(Rms(x), LeastShareOfSize * Size);

    public static double Rms(Tensor x) => Math.Sqrt(x.Dot(x) / (x.Shape.Count * x.Components));

    /// <summary>Fills a tensor with made-up values from 0 to 1, the same on every backend.</summary>
    public static void Noise(Tensor x, int seed)
    {
        for (int component = 0; component < x.Components; component++)
        {
            x[component].Gather(new HashedNoise(seed * x.Components + component, 0, x.Shape.Depth), x[component]);
        }
    }

    /// <summary>At the minimum the strongest slope is held by the others, so it lies between the first two.</summary>
    private static double Balanced(IEnumerable<double> forces, double otherwise) => forces.OrderDescending().ToArray() switch
    {
        [] => otherwise,
        [var only] => only,
        [var first, var second, var third, ..] when first > MostImbalance * second && second < MostImbalance * third => second,
        [var first, var second, ..] => Math.Sqrt(first * second),
    };

    /// <summary>The largest size that a term asks of its argument, over the gain of its operator.</summary>
    private static double? SizeOf(Model model, Tensor probe, Func<Part, double?> asked)
    {
        double GainOf(Part part, bool isEven)
        {
            Noise(probe, seed: 0);
            probe.Set(isEven ? 0 : 1, probe, isEven ? 1 : -0.5, 1);
            using Loan loan = part.L.Image(probe, out Tensor image);
            return Rms(image) / Rms(probe);
        }

        return model.Parts
            .Select(part => asked(part) is > 0 and var size ? size / Math.Max(GainOf(part, isEven: true), GainOf(part, isEven: false)) : 0)
            .Where(size => size is > 0 and < double.PositiveInfinity)
            .Max(size => (double?)size);
    }

    private static double ForceOf(Part part, Tensor probe)
    {
        const int MostShortenings = 8;
        const double SmallMove = 0.1, Shortening = 64;
        using Loan a = part.L.Image(probe, out Tensor image), b = image.Borrow(out Tensor slope);
        Function f = part.F is ParallelSum sum ? sum.Inner : part.F;
        double factor = part.Weight * part.Norm, size = Rms(image);

        // The probe may lie outside a divergence's domain.
        if (f is Separable { IsDivergence: true, Curvature: { } curvature })
        {
            return factor * curvature * size / 2;
        }

        if (f.HasSubgradient || !f.HasProx)
        {
            slope.Set(0);
            (f.HasSubgradient ? f : new Sum([])).Gradient(image, slope);
            return factor * Rms(slope);
        }

        // A short step of the prox follows the slope.
        double step = size;
        for (int trial = 0; trial < MostShortenings; trial++, step /= Shortening)
        {
            f.Prox(image, step, slope);
            slope.Add(-1, image);
            if (Rms(slope) < SmallMove * size)
            {
                return factor * Rms(slope) / step;
            }
        }

        return double.PositiveInfinity;
    }
}
