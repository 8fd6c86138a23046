using Restore.Engine.Functions;
using Restore.Engine.Methods;
using Restore.Engine.Problems;
using Restore.Engine.Sets;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Solving;

/// <summary>One method at work on one problem, with the device memory that it needs.</summary>
internal interface IAttempt : IDisposable
{
    Model Model { get; }

    Driver Driver { get; }

    /// <summary>The part of the grid that is the image.</summary>
    Shape Frame { get; }

    /// <summary>The present estimate of each unknown.</summary>
    Volume[] Images();
}

/// <summary>An attempt at a <see cref="Problem"/>.</summary>
internal sealed class Attempt : IAttempt
{
    private readonly Workspace workspace;
    private readonly SolverOptions options;
    private readonly Plan plan;

    public Attempt(Problem problem, SolverOptions options, Backend backend)
    {
        Model = problem.Prepare();
        Frame = problem.Shape;
        this.options = options;
        workspace = new(backend);
        try
        {
            Tensor start = workspace.Create(Model.Grid, Model.Unknowns);
            for (int k = 0; k < problem.Start?.Count; k++)
            {
                Frames.Extend(problem.Start[k], start[k]);
            }

            Array.ForEach(Array.FindAll(Model.Parts, part => part.L.IsUsersOwn), part => OperatorCheck.Run(part, start));
            Model = Model with { Scale = ProblemScale.Of(Model, start) };
            plan = MethodTable.Fit(Model, options);
            for (int k = 0; k < Model.Unknowns && problem.Start is null; k++)
            {
                start[k].Set(plan.Entropy.OfUnknown(k).Middle(Model.Scale.Size));
            }

            Driver = new(plan, start, settling: new(Model.Scale));
        }
        catch
        {
            workspace.Dispose();
            throw;
        }
    }

    public Model Model { get; }

    public Driver Driver { get; }

    public Shape Frame { get; }

    /// <inheritdoc cref="Solution.History"/>
    public List<Waypoint> History { get; } = [];

    public Volume[] Images() => Frames.Read(Driver.Estimate, Frame);

    public double Objective() => Model.SumOf(Model.Parts).Value(Driver.Estimate);

    /// <summary>Iterates as the options say, and warns of whatever may keep the result from being the minimum.</summary>
    public Outcome Run(RunMonitor monitor)
    {
        double tolerance = options.Tolerance ?? Solver.DefaultTolerance;
        if (options.KeepsHistory)
        {
            Driver.Observer = driver => History.Add(new(driver.Count, Objective(), driver.Seconds));
            Driver.Observer(Driver);
            Driver.Iteration.StateChanged();
        }

        bool isAutomatic = options.Method is null or "auto" && tolerance > 0;
        int iterations = options.Iterations ?? (isAutomatic ? Solver.MostAutomaticIterations : Solver.DefaultIterations);
        Outcome outcome = Driver.Run(iterations, tolerance, monitor);
        outcome = outcome with { Residual = Driver.Residual(Model.Scale!) };
        List<string> warnings = [.. outcome.Warnings];
        if (outcome.Stop == StopReason.Stalled)
        {
            warnings.Add($"{outcome.Method} stalled: its iterates hardly change, but their residual is {outcome.Residual:G2}, "
                + $"and a minimum's would be under {SettlingRule.ResidualFor(tolerance):G2}. Try other steps, or another method.");
        }
        else if (tolerance > 0 && outcome.Stop == StopReason.Iterations)
        {
            warnings.Add($"{outcome.Method} had not settled after {outcome.Iterations} iterations. Allow more, or try another method.");
        }

        bool isBounded = double.IsFinite(plan.Entropy.Lower) || double.IsFinite(plan.Entropy.Upper);
        if (isBounded && (!Model.Parts.Any(ConfinesToDomain) || IsHeldByDomain(outcome.Residual)))
        {
            warnings.Add($"The {plan.Entropy.Name} entropy keeps x between {plan.Entropy.Lower} and {plan.Entropy.Upper}, which no term asks for.");
        }

        warnings.AddRange(Model.BrokenBy(Driver.Estimate)
            .Select(part =>
                $"The result lies outside the set of {part}: the constraints contradict each other, or more iterations are needed."));
        return outcome with { Warnings = warnings };
    }

    public void Dispose() => workspace.Dispose();

    private bool ConfinesToDomain(Part part) => part.F is Indicator { Set: Box box }
        ? box.Lower >= plan.Entropy.Lower && box.Upper <= plan.Entropy.Upper
        : part.F is EntropyFunction || (part.F is Separable { NeedsPositive: true } && double.IsInfinity(plan.Entropy.Upper));

    /// <summary>A divergence of a blur asks only that the blurred image be positive, so the domain may still bind.</summary>
    private bool IsHeldByDomain(double? residual) =>
        Driver.Residual(Model.Scale!, withinDomain: false) > Math.Max(SettlingRule.ResidualFor(Solver.DefaultTolerance), 2 * residual ?? 0);
}
