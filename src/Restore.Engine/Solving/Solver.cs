using Restore.Engine.Methods;
using Restore.Engine.Problems;
using Restore.Engine.Solving;
using Restore.Kernels.Tensors;

namespace Restore.Engine;

/// <summary>Minimises a <see cref="Problem"/>, or finds a fixed point of a composition of maps.</summary>
public static class Solver
{
    internal const int DefaultIterations = 1000, MostAutomaticIterations = 10_000;
    internal const double DefaultTolerance = 1e-6;

    /// <summary>The names that <see cref="SolverOptions.Method"/> takes.</summary>
    public static IReadOnlyList<string> Methods => [.. MethodTable.All.Select(method => method.Name)];

    /// <summary>Runs a method on a problem, by default to a tolerance of 1e-6, and for at most 1000 iterations, or 10,000 if no method is named.</summary>
    /// <param name="problem">What to minimise.</param>
    /// <param name="options">The method and its parameters.</param>
    /// <param name="backend">Where to run; the CPU if null.</param>
    /// <param name="progress">Told after each iteration.</param>
    /// <param name="cancellation">Ends the run between iterations.</param>
    /// <exception cref="InvalidInputException">The method cannot take the problem, or a parameter is outside its theorem.</exception>
    /// <exception cref="DivergenceException">The iterates overflowed.</exception>
    public static Solution Solve(
        Problem problem, SolverOptions? options = null, Backend? backend = null,
        IProgress<Headway>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new();
        using Backend? own = backend is null ? Backend.Open() : null;
        using IDisposable turn = (backend ?? own!).TakeTurn(cancellation);
        using var attempt = new Attempt(problem, options, backend ?? own!);
        Outcome outcome = attempt.Run(new(progress, cancellation));
        return new(attempt.Images(), outcome, attempt.Objective()) { History = attempt.History };
    }

    /// <summary>Iterates x = x + relaxation (T x - x), with memory, where T applies the maps in order.</summary>
    /// <param name="maps">The averaged maps. Their constants bound the relaxation.</param>
    /// <param name="start">The first iterate.</param>
    /// <param name="options">The iterations, tolerance, relaxation and memory.</param>
    /// <param name="backend">Where to run; the CPU if null.</param>
    /// <param name="progress">Told after each iteration.</param>
    /// <param name="cancellation">Ends the run between iterations.</param>
    public static Solution Iterate(
        IReadOnlyList<FixedPointMap> maps, Volume start, SolverOptions? options = null, Backend? backend = null,
        IProgress<Headway>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(maps);
        ArgumentNullException.ThrowIfNull(start);
        options ??= new();
        if (options.Method is not null || (options.Given & ~(Takes.Relaxation | Takes.Memory)) != Takes.Nothing)
        {
            throw new InvalidInputException("A fixed-point iteration takes only iterations, a tolerance, a relaxation and memory.");
        }

        MethodTable.CheckSequences(options);
        var method = new Method("fixed-point", Takes.Relaxation | Takes.Memory, (_, given) => Composition.Fit(_ => [.. maps], step: 1, given));
        Plan plan = MethodTable.Fit(method, new([], start.Shape), options);
        using Backend? own = backend is null ? Backend.Open() : null;
        using IDisposable turn = (backend ?? own!).TakeTurn(cancellation);
        using var workspace = new Workspace(backend ?? own!);
        var driver = new Driver(plan, workspace.Upload(start.Shape, start.Pixels));
        int iterations = options.Iterations ?? DefaultIterations;
        double tolerance = options.Tolerance ?? DefaultTolerance;
        Outcome outcome = driver.Run(iterations, tolerance, new(progress, cancellation));
        return new(Frames.Read(driver.Estimate, start.Shape), outcome, null);
    }
}
