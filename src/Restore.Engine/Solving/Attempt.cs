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
    private const double ConstraintTolerance = 1e-3;
    private const double LeastSquaredSize = 1e-12;

    // Inside the domain of every entropy that excludes 0.
    private const double PositiveStart = 0.5;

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
            plan = MethodTable.Fit(Model, options);
            Tensor start = workspace.Create(Model.Grid, Model.Unknowns);
            start.Set(plan.Entropy.Lower == 0 ? PositiveStart : 0);
            for (int k = 0; k < problem.Start?.Count; k++)
            {
                Frames.Extend(problem.Start[k], start[k]);
            }

            Driver = new(plan, start);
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

    public Volume[] Images() => Frames.Read(Driver.Estimate, Frame);

    public double Objective() => Model.SumOf(Model.Parts).Value(Driver.Estimate);

    /// <summary>Iterates as the options say, and warns of whatever may keep the result from being the minimum.</summary>
    public Outcome Run(RunMonitor monitor)
    {
        double tolerance = options.Tolerance ?? Solver.DefaultTolerance;
        Outcome outcome = Driver.Run(options.Iterations ?? Solver.DefaultIterations, tolerance, monitor);
        List<string> warnings = [.. outcome.Warnings];
        if (tolerance > 0 && outcome.Stop == StopReason.Iterations)
        {
            warnings.Add($"{outcome.Method} had not settled after {outcome.Iterations} iterations. Allow more, or try another method.");
        }

        if (plan.Entropy != Entropy.Euclidean && !Model.Parts.Any(ConfinesToDomain))
        {
            warnings.Add($"The {plan.Entropy.Name} entropy keeps x between {plan.Entropy.Lower} and {plan.Entropy.Upper}, which no term asks for.");
        }

        warnings.AddRange(Model.Parts.Where(part => part.IsConstraint && IsViolated(part))
            .Select(part =>
                $"The result lies outside the set of {part}: the constraints contradict each other, or more iterations are needed."));
        return outcome with { Warnings = warnings };
    }

    public void Dispose() => workspace.Dispose();

    private bool ConfinesToDomain(Part part) => part.F is Indicator { Set: Box box }
        ? box.Lower >= plan.Entropy.Lower && box.Upper <= plan.Entropy.Upper
        : part.F is EntropyFunction || (part.F is Separable { NeedsPositive: true } && double.IsInfinity(plan.Entropy.Upper));

    private bool IsViolated(Part part)
    {
        using Loan a = part.L.Image(Driver.Estimate, out Tensor image), b = image.Borrow(out Tensor nearest);
        part.F.Prox(image, 1, nearest);
        double squaredGap = image.SquaredDistance(nearest);
        double squaredSize = Math.Max(image.Dot(image), Driver.Estimate.Dot(Driver.Estimate));
        return squaredGap > ConstraintTolerance * ConstraintTolerance * Math.Max(squaredSize, LeastSquaredSize);
    }
}
