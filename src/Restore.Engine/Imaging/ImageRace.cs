using Restore.Engine.Imaging.Reconstructing;
using Restore.Engine.Imaging.Tuning;
using Restore.Engine.Solving;

namespace Restore.Engine.Imaging;

/// <summary>States the restoration of an image as one problem that several methods can take.</summary>
internal static class ImageRace
{
    // From the prior that the fewest methods need to the one that most can take.
    private static readonly Prior[] Fallbacks = [Prior.None, Prior.L2, Prior.HuberTv];

    /// <summary>Chooses one prior and weight for all the methods. The function that it returns sets one of them to work.</summary>
    public static (Recipe Recipe, Func<SolverOptions, IAttempt> Begin) Prepare(
        InputImages inputs, RestoreOptions options, IEnumerable<string> methods, Backend backend, RunMonitor monitor)
    {
        if (options.Prior is Prior.Adaptive or Prior.Collaborative or Prior.Speckle)
        {
            throw new InvalidInputException(
                $"The {EnumNames.Of(options.Prior)} prior changes as it runs, so there is no one objective to compare on. "
                + "Use --prior tv-hessian.");
        }

        if (options.Prior == Prior.Smooth)
        {
            throw new InvalidInputException(
                "Only the multiplicative method takes the smooth prior, so there is nothing to compare. Use --prior huber-tv.");
        }

        Prior[] natural = [.. methods.Select(method => Defaults.PriorOf(method, options with { Weight = null }))];
        natural = [.. natural.Select(prior => prior == Prior.Smooth ? Prior.HuberTv : prior)];
        Prior prior = options.Prior ?? Fallbacks.Where(natural.Contains).DefaultIfEmpty(Prior.TvHessian).First();
        options = options with
        {
            Prior = prior,
            Start = options.Start ?? StartingPoint.Flat,
            Solver = new() { Method = MethodTable.Ppxa, Iterations = prior == Prior.None ? 1 : null },
        };
        Recipe recipe = Tuner.Choose(Scene.Of(inputs), options, backend, monitor) with { IsRaced = true };
        inputs = recipe.Faults.WithoutOffsets(inputs, frame: 0, Region.All(inputs.Shape));
        bool isPoissonLikelihood = options.Fidelity == Fidelity.Likelihood && recipe.Noise.Model == NoiseModel.Poisson;
        string reference = prior == Prior.None && isPoissonLikelihood ? MethodTable.FastLucy : MethodTable.Ppxa;
        return (recipe, Begin);

        IAttempt Begin(SolverOptions solver)
        {
            SolverOptions named = solver with { Method = solver.Method ?? reference };
            return new Reconstruction(recipe with { Options = recipe.Options with { Solver = named } }, inputs, backend);
        }
    }
}
