using Restore.Engine.Imaging.Finishing;
using Restore.Engine.Imaging.Tuning;

namespace Restore.Engine.Imaging.Schemes;

/// <summary>No prior: stopping early is all that limits the noise.</summary>
internal class EarlyStoppingScheme : Scheme
{
    /// <summary>Fewer iterations are what smooths, so the strength divides the best number.</summary>
    private static Recipe StoppedAt(Recipe recipe, int best)
    {
        int iterations = Math.Max(1, (int)Math.Round(best / Math.Sqrt(recipe.Options.Strength)));
        string? warning = best >= Trials.MostIterations ? CapWarning.Of(best) : null;
        return recipe.WithWeight(null).WithStop(iterations, recipe.Options.Solver.Tolerance ?? 0).WithWarning(warning);
    }

    public override Shape Margin(Shape needed, Volume? psf) => needed;

    public override Recipe Tune(Recipe recipe, TrialGround ground)
    {
        if (recipe.Options.Solver.Iterations is null)
        {
            return StoppedAt(recipe, ground.Unlimited(UntilSettled(recipe)).BestStop());
        }

        return recipe.Options.Strength == 1
            ? UntilSettled(recipe.WithWeight(null))
            : throw new InvalidInputException("With no prior, --strength scales the number of iterations. Give it or --iterations, not both.");
    }
}

/// <summary>Richardson-Lucy, which by custom starts flat.</summary>
internal sealed class LucyScheme : EarlyStoppingScheme
{
    public override StartingPoint? StartOf(Recipe recipe) => recipe.Options.Start ?? StartingPoint.Flat;

    /// <summary>With nothing added to the light, the first step forgets the level of the start.</summary>
    public override bool NeedsSharedStart(Recipe recipe) =>
        base.NeedsSharedStart(recipe) && (recipe.Options.Background > 0 || recipe.HasBackgroundImage || recipe.Likelihood.Pedestal > 0);
}
