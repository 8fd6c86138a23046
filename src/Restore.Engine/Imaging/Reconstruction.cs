namespace Restore.Engine;

/// <summary>One recipe at work on one exposure: it states the problem, hands it to a method and reads the result.</summary>
internal sealed class Reconstruction : IAttempt
{
    // Adaptive weights are renewed from the estimate after this many iterations, and again after as many more.
    private const int Round = 10, Rounds = 2;
    private const double OutlierDeviations = 3;

    private readonly Recipe recipe;
    private readonly Workspace workspace;
    private readonly Observation observed;
    private readonly DataFit fit;
    private readonly PriorTerms prior;
    private Tensor? scoreWeights;

    public Reconstruction(Recipe recipe, Exposure exposure, Backend backend, Holdout? holdout = null)
    {
        (this.recipe, workspace) = (recipe, new(backend));
        try
        {
            observed = new(recipe, exposure, workspace, holdout);
            (fit, prior) = (new(recipe, observed), new(recipe, observed));
            Part[] positive = recipe.InLogarithms || recipe.IsLucy || (recipe.IsBregman && recipe.Options.Solver.Entropy?.Lower is null or 0) ? []
                : [new(0, 1, Function.Indicator(ConvexSet.Box(0, double.PositiveInfinity)), LinearOperator.Identity, observed.Grid)];
            Model = new([.. ((Part[])[fit.Part, .. prior.Parts, .. positive]).Select((part, index) => part with { Index = index })], observed.Grid);
            Tensor start = Start();
            Driver = new(MethodTable.Fit(Model, ImageSteps.For(recipe, Model.Parts)), start) { Focus = observed.Mask };
        }
        catch
        {
            workspace.Dispose();
            throw;
        }
    }

    public Model Model { get; }

    public Shape Frame => observed.Frame.Size;

    public Driver Driver { get; }

    /// <summary>The entropy whose slope maps the image to the unknown: a logarithm, or nothing.</summary>
    private Entropy Unknown => recipe.InLogarithms ? Entropy.Shannon : Entropy.Euclidean;

    public Outcome Solve(Watch watch, string stage)
    {
        SolverOptions options = recipe.Options.Solver;
        int iterations = options.Iterations!.Value;
        for (int round = 0; round < Rounds && (fit.Adapts || recipe.Adapts) && Driver.Count + 2 * Round <= iterations; round++)
        {
            Driver.Run(Round, 0, watch, stage, iterations);
            Adapt(Driver.Estimate);
            Driver.Iteration.StateChanged();
        }

        Outcome outcome = Driver.Run(iterations - Driver.Count, options.Tolerance!.Value, watch, stage);
        Driver.Release();
        return outcome with { Warnings = [.. outcome.Warnings, .. observed.Warnings] };
    }

    /// <summary>The stages that follow the iterations of an adaptive prior. They change the estimate, so no iteration may follow.</summary>
    public void Finish(Watch watch)
    {
        if (recipe.Prior == Prior.Collaborative)
        {
            new Refinement(recipe, observed, fit).Run(Driver.Estimate, watch);
        }

        if (recipe.Adapts && recipe.Noise.Model != NoiseModel.Gaussian)
        {
            Unknown.FromDual(Driver.Estimate, Driver.Estimate);
            fit.RestoreFlux(Driver.Estimate);
            Unknown.ToDual(Driver.Estimate, Driver.Estimate);
        }
    }

    public Score Score()
    {
        using Loan a = Image(out Tensor image), b = image.Borrow(out Tensor error);
        fit.Predict(image, error);
        if (recipe.IsLucy)
        {
            Driver.Iteration.StateChanged();
        }

        double main = default(WeightedDistance).Over(error, observed.Data, scoreWeights!);
        error.Add(-1, observed.Data);
        error.AssignProduct(error, scoreWeights!);
        double even = Function.Huber(OutlierDeviations).Value(error);

        // Speckled scenes span decades, and a few bright scatterers would decide a sum of squares.
        return new(recipe.Noise.Model == NoiseModel.Gamma ? even : main, even);
    }

    /// <summary>The data less what the estimate predicts, in the input's units.</summary>
    public Volume Residual()
    {
        using Loan a = Image(out Tensor image), b = image.Borrow(out Tensor residual);
        fit.Predict(image, residual);
        residual.Set(recipe.Scale, observed.Data, -recipe.Scale, residual);
        default(Choose).Run(residual, 0, observed.Mask, residual, 0);
        return Frames.Read(residual, Frame)[0];
    }

    public Volume[] Images() => [Result()];

    public Volume Result()
    {
        if (!recipe.InLogarithms)
        {
            return observed.ToResult(Frames.Read(Driver.Estimate, Frame)[0]);
        }

        using Loan loan = Image(out Tensor image);
        return observed.ToResult(Frames.Read(image, Frame)[0]);
    }

    public void Dispose() => workspace.Dispose();

    private Loan Image(out Tensor image)
    {
        Tensor estimate = Driver.Estimate;
        Loan loan = estimate.Borrow(out image);
        Unknown.FromDual(estimate, image);
        return loan;
    }

    /// <summary>Makes the first iterate, and the first weights from the smoothed data.</summary>
    private Tensor Start()
    {
        Tensor? start = observed.GivenStart();
        StartingPoint? point = recipe.Options.Start ?? (recipe.IsLucy ? StartingPoint.Flat : null);
        bool weighs = fit.Adapts || recipe.Adapts || observed.Hidden is not null;
        if (weighs || (start is null && point != StartingPoint.Flat))
        {
            Tensor data = observed.Filled();
            start ??= point == StartingPoint.Observed ? Unshifted(data) : null;
            Smooth(data, 2);
            start ??= point is null ? Unshifted(data) : null;
            Smooth(data, weighs ? 4 : 0);
            fit.Adapt(data);

            // Until edges are known and spared, half the weight smooths as much.
            prior.AdaptToNoise(fit, data, level: 0.5);
            if (observed.Hidden is { } hidden)
            {
                fit.RelativeVariance(data, -0.5, hidden, scoreWeights = hidden.Like());
                scoreWeights.Set(recipe.Scale / Math.Sqrt(recipe.Noise.Variance(recipe.Typical)), scoreWeights);
            }

            workspace.Recycle(data);
        }

        observed.Settle();
        if (start is null)
        {
            (start = workspace.Create(observed.Grid)).Set(Math.Max(observed.Mean - observed.Shift.Mean(), 1e-3 * Math.Abs(observed.Mean)));
        }

        if (recipe.InLogarithms)
        {
            Entropy.Shannon.ToDual(start, start);
        }

        return start;
    }

    private Tensor Unshifted(Tensor data)
    {
        Tensor image = data.Like();
        image.Set(1, data, -1, observed.Shift.On(data));
        default(Clip).Run(image, image, 0, LaneMath.Huge);
        return image;
    }

    private void Adapt(Tensor estimate)
    {
        using Loan a = estimate.Borrow(out Tensor smoothed), b = estimate.Borrow(out Tensor expected);
        smoothed.Set(estimate);
        Smooth(smoothed, 1);
        if (fit.Adapts)
        {
            fit.Predict(smoothed, expected);
            fit.Adapt(expected);
        }

        expected.Set(1, smoothed, 1, observed.Shift.On(smoothed));
        prior.AdaptToNoise(fit, expected);
        prior.AdaptToEdges(smoothed);
    }

    private void Smooth(Tensor image, int passes)
    {
        using Loan loan = image.Borrow(out Tensor other);
        var smooth = new Smooth(image.Shape.Depth > 1 ? (float)Math.Min(0.25, recipe.ZScale * recipe.ZScale / 4) : 0);
        for (int pass = 0; pass < passes; pass++)
        {
            smooth.Run(pass % 2 == 0 ? other : image, pass % 2 == 0 ? image : other);
        }

        if (passes % 2 == 1)
        {
            image.Set(other);
        }
    }
}
