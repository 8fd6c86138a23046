namespace Restore.Engine.Methods;

/// <summary>The fixed-point core, x += lambda (T_1 ... T_m x - x): Glaudin (2.3), Combettes (1.20).</summary>
internal sealed class Composition(Func<Pace, FixedPointMap[]> mapsAt, Pace first, Tensor x) : Iteration
{
    private FixedPointMap[] maps = mapsAt(first);
    private double relaxation = first.Relaxation;
    private Tensor? kept;

    public override Tensor Estimate => x;

    public override Tensor[] State => [x];

    /// <summary>The averaging constant of the composition, Glaudin (2.27), taken two maps at a time.</summary>
    public static double AveragingOf(IEnumerable<FixedPointMap> maps) => maps
        .Select(map => Require.NotNegative(map.Averaging, "An averaging constant"))
        .Aggregate(0.0, AveragingOfPair);

    /// <summary>Checks a relaxation against an averaging constant.</summary>
    public static double Relaxation(double? given, double preferred, double averaging, MemoryRule? memory)
    {
        double fallback = memory is { Extrapolates: true } ? Math.Min(preferred, 0.5 / averaging) : preferred;
        double bound = (memory?.Room ?? 1) / averaging;
        bool inclusive = memory is { AllowsBound: true };
        return Require.Within(given ?? fallback, bound, inclusive, "The relaxation", "for this step and memory");
    }

    /// <summary>The plan for maps that are made from a step, with a relaxation that suits them.</summary>
    public static Plan Fit(Func<Pace, FixedPointMap[]> mapsAt, double step, SolverOptions options)
    {
        double averaging = AveragingOf(mapsAt(new(step)));
        double relaxation = Relaxation(options.Relaxation, averaging < 1 ? 1 : 0.5 / averaging, averaging, options.Memory);
        return Of(mapsAt, new(step, relaxation), options.Memory);
    }

    public static Plan Of(Func<Pace, FixedPointMap[]> mapsAt, Pace pace, MemoryRule? memory) =>
        new(start => new Composition(mapsAt, pace, start), memory) { Pace = pace };

    public override void Retune(Pace next)
    {
        maps = mapsAt(next);
        relaxation = next.Relaxation;
    }

    public override void Advance(int n)
    {
        Tensor? image = relaxation == 1 ? null : kept ??= x.Like();
        image?.Set(x);
        foreach (FixedPointMap map in maps)
        {
            map.Apply(image ?? x, n);
        }

        if (image is not null)
        {
            x.Set(1 - relaxation, x, relaxation, image);
        }
    }

    private static double AveragingOfPair(double a, double b)
    {
        if (a * b < 1)
        {
            return (a + b - 2 * a * b) / (1 - a * b);
        }

        return a == 1 && b == 1 ? 1 : double.PositiveInfinity;
    }
}
