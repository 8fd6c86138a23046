namespace Restore.Engine.Methods;

/// <summary>The fixed-point core, x += lambda (T_1 ... T_m x - x): Glaudin (2.3), Combettes (1.20).</summary>
internal class Composition(FixedPointMap[] maps, double relaxation, Tensor x) : Iteration
{
    private readonly Tensor? image = relaxation == 1 ? null : x.Like();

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

    public static Plan Fit(FixedPointMap[] maps, SolverOptions options)
    {
        double averaging = AveragingOf(maps);
        double relaxation = Relaxation(options.Relaxation, averaging < 1 ? 1 : 0.5 / averaging, averaging, options.Memory);
        return new(start => new Composition(maps, relaxation, start), options.Memory);
    }

    public override void Advance(int n)
    {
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
