namespace Restore.Engine;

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

    public Attempt(Problem problem, SolverOptions options, Backend backend)
    {
        (Model, Frame, workspace) = (problem.Prepare(), problem.Shape, new(backend));
        try
        {
            Plan plan = MethodTable.Fit(Model, options);
            Tensor start = workspace.Create(Model.Grid, Model.Unknowns);
            start.Set(plan.Entropy.Lower == 0 ? 0.5 : 0);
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

    public void Dispose() => workspace.Dispose();
}
