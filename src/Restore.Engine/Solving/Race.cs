using Restore.Engine.Functions;
using Restore.Engine.Problems;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Reductions;

namespace Restore.Engine.Solving;

/// <summary>How one method did: a value after each iteration. Distances are to the limit, relative to that of the start.</summary>
internal sealed record Lap(
    string Label, Outcome Outcome, Volume[] Images,
    List<double> Objective, List<double> Distance, List<double> Bregman, List<double> Seconds);

/// <summary>The laps of a race, with the objective at the limit and the entropy of the Bregman distances.</summary>
internal sealed record RaceResult(IReadOnlyList<Lap> Laps, double Minimum, Entropy Entropy, string Limit)
{
    /// <summary>About the limit.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>Runs several methods on one problem and measures each against the limit.</summary>
/// <param name="begin">Sets a method to work from the common start.</param>
/// <param name="monitor">Progress and cancellation.</param>
internal sealed class Race(Func<SolverOptions, IAttempt> begin, RunMonitor monitor)
{
    private const int LongerRun = 20;
    private const int LeastLongRun = 2000;
    private const int WarmUp = 6;
    private const double LimitTolerance = 1e-9;

    // An objective is lower than the limit's if it is so by this share of that, and of the first iterate's excess.
    private const double ShareOfMinimum = 1e-4, ShareOfExcess = 1e-6;

    // A limit counts as positive if it dips below 0 by no more than this share of its largest pixel.
    private const double AllowedDip = 1e-3;

    // Iterates are kept this share of the largest pixel above 0, inside the entropy's domain.
    private const double DomainMargin = 1e-6;

    public RaceResult Run(IReadOnlyList<(string Label, SolverOptions Options)> entries, int iterations, double tolerance)
    {
        // This refuses a bad entry before the long work, and compiles every kernel before the clock runs.
        foreach ((_, SolverOptions options) in entries)
        {
            using IAttempt rehearsal = begin(options);
            rehearsal.Driver.Run(WarmUp, tolerance);
        }

        IAttempt best = begin(new());
        IAttempt? challenger = null;
        try
        {
            RaceResult result = Against(best, Settle(best, iterations).Method, entries, iterations, tolerance);
            foreach (int index in Enumerable.Range(0, entries.Count).OrderBy(i => result.Laps[i].Objective.LastOrDefault()).ToArray())
            {
                if (!Beats(result.Laps[index], result.Minimum))
                {
                    continue;
                }

                challenger = begin(entries[index].Options);
                Settle(challenger, iterations);
                if (IsBetterLimit(challenger, result.Minimum))
                {
                    (best, challenger) = (challenger, best);
                    string warning = $"{entries[index].Label} went below the objective of {result.Limit}, so its own long run is the limit.";
                    result = Against(best, entries[index].Label, entries, iterations, tolerance);
                    result = result with { Warnings = [warning, .. result.Warnings] };
                }

                challenger.Dispose();
                challenger = null;
            }

            return result;
        }
        finally
        {
            best.Dispose();
            challenger?.Dispose();
        }
    }

    private static bool Beats(Lap lap, double minimum) => lap.Objective is [.., var last] && IsBelow(last, minimum, lap.Objective[0]);

    private static bool IsBelow(double value, double minimum, double first) =>
        minimum - value > ShareOfMinimum * Math.Abs(minimum) + ShareOfExcess * Math.Abs(first - minimum);

    private static double? ResidualOf(IAttempt attempt) => attempt.Model.Scale is { } scale ? attempt.Driver.Residual(scale) : null;

    /// <summary>An objective may be low only because the iterate breaks a constraint.</summary>
    private static bool IsBetterLimit(IAttempt attempt, double minimum)
    {
        Tensor x = attempt.Driver.Estimate;
        return IsBelow(Model.SumOf(attempt.Model.Parts).Value(x), minimum, minimum) && !attempt.Model.BrokenBy(x).Any();
    }

    private RaceResult Against(IAttempt common, string method, IReadOnlyList<(string Label, SolverOptions Options)> entries, int iterations, double tolerance)
    {
        Sum objective = Model.SumOf(common.Model.Parts);
        Tensor limit = common.Driver.Estimate;
        Entropy entropy = entries.Select(entry => entry.Options.Entropy).OfType<Entropy>().FirstOrDefault(given => given.Unknowns is null)
            ?? (limit.Min() >= -AllowedDip * limit.Max() ? Entropy.Shannon : Entropy.Euclidean);

        // Where all terms are constraints, each method ends at a solution of its own.
        bool ownLimits = common.Model.Parts.All(part => part.IsConstraint);
        List<Lap> laps = [];
        foreach ((string label, SolverOptions options) in entries)
        {
            using IAttempt? own = ownLimits ? begin(options) : null;
            if (own is not null)
            {
                Settle(own, iterations);
            }

            laps.Add(Measure(label, options, own?.Driver.Estimate ?? limit, objective, entropy, iterations, tolerance));
        }

        string source = ownLimits ? "each method's own long run" : $"{common.Driver.Count} iterations of {method}";
        double? residual = ownLimits ? null : ResidualOf(common);
        bool isDoubtful = residual > SettlingRule.ResidualFor(Solver.DefaultTolerance);
        return new(laps, objective.Value(limit), entropy, source)
        {
            Warnings = isDoubtful ? [$"The limit is not yet a minimum: its residual is {residual:G2}. Distances may mislead; allow more iterations."] : [],
        };
    }

    private Outcome Settle(IAttempt attempt, int iterations)
    {
        int longRun = (int)Math.Clamp((long)LongerRun * iterations, LeastLongRun, int.MaxValue);
        return attempt.Driver.Run(longRun, LimitTolerance, monitor, "finding the limit");
    }

    private Lap Measure(string label, SolverOptions options, Tensor limit, Sum objective, Entropy entropy, int iterations, double tolerance)
    {
        using IAttempt attempt = begin(options);
        Tensor start = attempt.Driver.Estimate;
        Tensor frame = start.Workspace.Create(start.Shape);
        Tensor inside = start.Like();
        frame.Fill(Region.All(attempt.Frame), 1);
        double margin = entropy.Lower == 0 ? DomainMargin * Math.Min(limit.Max(), entropy.Upper) : 0;
        (double Euclidean, double Bregman) Distances(Tensor x)
        {
            default(Clip).Run(inside, x, Math.Max(entropy.Lower + margin, -LaneMath.Huge), Math.Min(entropy.Upper, LaneMath.Huge));
            return (Math.Sqrt(default(WeightedDistance).Over(x, limit, frame)), entropy.Distance(limit, inside, frame));
        }

        var first = Distances(start);
        List<double> values = [], distances = [], bregman = [], seconds = [];
        attempt.Driver.Observer = driver =>
        {
            var now = Distances(driver.Estimate);
            values.Add(objective.Value(driver.Estimate));
            distances.Add(first.Euclidean > 0 ? now.Euclidean / first.Euclidean : now.Euclidean);
            bregman.Add(first.Bregman > 0 ? now.Bregman / first.Bregman : now.Bregman);
            seconds.Add(driver.Seconds);
        };
        Outcome outcome = attempt.Driver.Run(iterations, tolerance, monitor, label);
        return new(label, outcome with { Residual = ResidualOf(attempt) }, attempt.Images(), values, distances, bregman, seconds);
    }
}
