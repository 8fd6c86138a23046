using Restore.Engine.Imaging.Likelihoods;
using Restore.Engine.Imaging.Priors;
using Restore.Engine.Imaging.Stars;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Methods;
using Restore.Engine.Problems;
using Restore.Engine.Solving;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>One recipe at work on one image: it states the problem, hands it to a method and reads the result.</summary>
internal sealed class Reconstruction : IAttempt
{
    private readonly Recipe recipe;
    private readonly Workspace workspace;
    private readonly Observation observed;
    private readonly IReweighting[] reweightings;

    public Reconstruction(Recipe recipe, InputImages inputs, Backend backend, Holdout? holdout = null)
    {
        this.recipe = recipe;
        workspace = new(backend);
        try
        {
            observed = new(recipe, inputs, workspace, holdout);
            Fit = observed.Likelihood.Fit(observed);
            var prior = new PriorTerms(Fit);
            Part[] parts = [Fit.Part, .. prior.Parts, .. Positivity()];
            Model = new([.. parts.Select((part, index) => part with { Index = index })], observed.Grid);
            reweightings = [.. Fit.Reweightings, .. prior.Reweightings];
            Scorer = holdout is null ? null : new(observed);
            Tensor start = FirstIterate.Make(Fit, Scorer is null ? reweightings : [.. reweightings, Scorer]);
            if (prior.Layers is { } layers)
            {
                FirstLayers.Make(Fit, layers, start);
            }

            Plan plan = MethodTable.Fit(Model, ImageSteps.For(recipe, Model.Parts));
            bool isInDomain = plan.Entropy == Entropy.Burg && inputs.Start is null && FirstIterate.IsFlatAndPositive(observed);
            Driver = new(plan, start, isInDomain) { Focus = observed.Mask };
        }
        catch
        {
            workspace.Dispose();
            throw;
        }
    }

    public Model Model { get; }

    public DataFit Fit { get; }

    public Shape Frame => observed.Frame.Size;

    public Driver Driver { get; }

    /// <summary>Null unless some pixels are hidden.</summary>
    public Scorer? Scorer { get; }

    public Outcome Solve(RunMonitor monitor, string stage)
    {
        SolverOptions options = recipe.Options.Solver;
        int iterations = options.Iterations!.Value;
        Renewals renewals = reweightings.Length > 0 ? Renewals.Of(recipe.Options) : default;
        if (recipe.StartsSharp)
        {
            Reweigh();
        }

        for (int renewed = 0; renewed < renewals.Count; renewed++)
        {
            Driver.Run(renewals.Round, 0, monitor, stage, iterations);
            Reweigh();
        }

        Outcome outcome = Driver.Run(iterations - Driver.Count, options.Tolerance!.Value, monitor, stage);
        Driver.Release();
        return outcome;
    }

    /// <summary>Lends the pixels that the estimate predicts.</summary>
    public Loan Predict(out Tensor prediction)
    {
        Loan loan = Image(out prediction);
        Fit.Predict(prediction, prediction);
        return loan;
    }

    /// <summary>The data less what the estimate predicts, over the noise's deviation there. NaN where a pixel is not fitted.</summary>
    public Volume Residual()
    {
        using Loan loan = Predict(out Tensor prediction);
        Volume residual = Frames.Read(prediction, Frame)[0];
        float[] data = Frames.Read(observed.Data, Frame)[0].Pixels, weights = Frames.Read(observed.Weights, Frame)[0].Pixels;
        Noise noise = recipe.Noise;
        for (int i = 0; i < data.Length; i++)
        {
            // Counts stand on a pedestal that holds their read noise.
            double mean = recipe.Scale * residual.Pixels[i];
            double variance = noise.Variance(mean - noise.Pedestal) / weights[i];
            residual.Pixels[i] = weights[i] > 0 ? (float)((recipe.Scale * data[i] - mean) / Math.Sqrt(variance)) : float.NaN;
        }

        return residual;
    }

    public Volume[] Images() => [Result().Crop(observed.Frame)];

    public Volume Result()
    {
        if (observed.Likelihood.Unknown == Entropy.Euclidean)
        {
            return observed.ToResult(Driver.Estimate);
        }

        using Loan loan = Image(out Tensor image);
        return observed.ToResult(image);
    }

    public void Dispose() => workspace.Dispose();

    private Loan Image(out Tensor image)
    {
        Loan loan = Driver.Estimate.Borrow(out image);
        observed.Likelihood.Unknown.FromDual(Driver.Estimate, image);
        return loan;
    }

    /// <summary>x &gt;= 0, unless the unknown is a logarithm or the method's entropy sees to it.</summary>
    private Part[] Positivity() => observed.Likelihood.LeastUnknown < 0 || recipe.BregmanEntropy?.Lower == 0
        ? []
        : [new(0, 1, Function.Indicator(ConvexSet.Box(0, double.PositiveInfinity)), LinearOperator.Identity, observed.Grid)];

    private void Reweigh()
    {
        using (Driver.Estimate.Borrow(out Tensor smoothed))
        {
            smoothed.Set(Driver.Estimate);
            Smoothing.Apply(smoothed, 1, recipe.ZScale);
            foreach (IReweighting reweighting in reweightings)
            {
                reweighting.Renew(Fit, smoothed);
            }
        }

        Driver.Iteration.StateChanged();
    }
}
